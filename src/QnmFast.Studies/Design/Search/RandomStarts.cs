namespace QnmFast.Studies.Design;

/// <summary>Seeded starts in the unit box. A look at a point costs far less than a descent from it.</summary>
internal static class RandomStarts
{
    /// <summary>With more unknowns, a start from anywhere is hopeless, so they lie around the given one.</summary>
    public const int Few = 8;

    /// <summary>The points that a quick device is looked at in all, and a slow one before each start.</summary>
    private const int LooksIfQuick = 512, LooksForEach = 6;

    /// <summary>They keep this share of each range from its bounds.</summary>
    private const double Inset = 0.05;

    /// <summary>Each is the nearest to the target, by some distance, of the points that are left.</summary>
    public static IEnumerable<double[]> Around(
        double[] given, DesignSpace space, DesignOptions options, Func<double[], double> distance)
    {
        var random = new Random(options.Seed);
        double stray = given.Length > Few ? 0.5 * Few / given.Length : 1;
        double Anywhere() => double.Lerp(Inset, 1 - Inset, random.NextDouble());
        double[] Draw() => [.. given.Select(own => double.Lerp(own, Anywhere(), stray))];

        bool isQuick = space.Device.IsQuick;
        int looks = isQuick ? Math.Max(LooksIfQuick, options.Starts) : LooksForEach;
        List<(double[] Unknowns, double Distance)> left = [];
        for (int taken = 0; taken < options.Starts; taken++)
        {
            if (taken == 0 || !isQuick)
            {
                double[][] drawn = [.. Enumerable.Range(0, looks).Select(_ => Draw())];
                double[] distances = new double[looks];
                space.Run.ForBlocks(looks, 1, (i, _) => distances[i] = distance(drawn[i]));
                left.AddRange(drawn.Zip(distances));
            }

            (double[] Unknowns, double Distance) nearest = left.MinBy(each => each.Distance);
            left.Remove(nearest);
            yield return nearest.Unknowns;
        }
    }
}
