namespace QnmFast;

/// <summary>Where a <see cref="RatioTable"/> puts its nodes, and where its error is looked for.</summary>
internal static class RatioNodes
{
    /// <summary>The places to try for a node, in decays from its line's centre.</summary>
    private static ReadOnlySpan<double> Offsets => [0, 0.6, -0.6, 1.2, -1.2, 2.4, -2.4, 4.8];

    /// <summary>One frequency for each pole, or for each two when folded; rising.</summary>
    /// <remarks>
    /// Two nodes much closer than their lines are wide would have large weights that cancel. So the sharpest lines
    /// choose first, and each takes the first place that is half a decay from the others, or else the freest.
    /// </remarks>
    public static double[] Place(Complex[] poles, bool folded)
    {
        var lines = new List<Complex>(poles.Length);
        bool axisHasNode = false;
        foreach (Complex pole in poles)
        {
            // Two poles on the axis share a node.
            bool isOnAxis = folded && pole.Real == 0;
            if (!folded || pole.Real > 0 || (isOnAxis && !axisHasNode))
                lines.Add(pole);
            axisHasNode ^= isOnAxis;
        }

        lines.Sort((a, b) => b.Imaginary.CompareTo(a.Imaginary));
        double[] nodes = new double[lines.Count];
        for (int k = 0; k < nodes.Length; k++)
            nodes[k] = Freest(lines[k].Real, -lines[k].Imaginary, nodes.AsSpan(0, k), folded);
        Array.Sort(nodes);
        return nodes;
    }

    /// <summary>
    /// The lines' centres and flanks, the middle of each gap between nodes, and both ends of the axis.
    /// </summary>
    public static double[] Probes(Complex[] poles, double[] nodes, bool folded)
    {
        var probes = new List<double>(3 * nodes.Length + 4) { folded ? 0 : -1e3, 1e3 };
        for (int k = 1; k < nodes.Length; k++)
            probes.Add((nodes[k - 1] + nodes[k]) / 2);
        foreach (Complex pole in poles)
        {
            if (!folded || pole.Real >= 0)
                probes.AddRange(
                    Math.Abs(pole.Real + pole.Imaginary) * (folded ? 1 : Math.Sign(pole.Real + pole.Imaginary)),
                    pole.Real - pole.Imaginary);
        }

        return [.. probes];
    }

    private static double Freest(double center, double decay, ReadOnlySpan<double> taken, bool folded)
    {
        double best = 0, bestRoom = double.NegativeInfinity;
        foreach (double offset in Offsets)
        {
            // When folded, a node's own mirror image is a neighbour too.
            double node = folded ? WithExactSquare(center + offset * decay) : center + offset * decay;
            double room = folded ? node : double.PositiveInfinity;
            foreach (double other in taken)
                room = double.MinNative(room, Math.Abs(node - other));
            if (room >= decay / 2)
                return node;
            if (room > bestRoom)
                (best, bestRoom) = (node, room);
        }

        return best;
    }

    /// <summary>The leading 26 bits. That stays inside a line of any Q up to 1e8.</summary>
    private static double WithExactSquare(double value) =>
        BitConverter.Int64BitsToDouble((BitConverter.DoubleToInt64Bits(value) + (1L << 26)) & -(1L << 27));
}
