using QnmFast.Families;

namespace QnmFast.Studies.Design;

/// <summary>Brings a design's narrow lines to the target's, from hundreds of widths away.</summary>
/// <remarks>
/// A sketch over a wide band finds such lines by their tails. A pole moves smoothly with the design, however far that
/// is in widths, so each is paired with one of the target's, and their distance is the residual.
/// </remarks>
internal sealed class LineMatch(DesignSpace space, TargetLines lines, DesignOptions options)
{
    /// <summary>Lines are looked for within this share of the target's frequency, and then twice as far.</summary>
    public const double Reach = 0.08;

    /// <summary>The sketch's degree beyond the target's modes: for the background, and unwanted lines.</summary>
    private const int SpareDegree = 5;

    /// <summary>A pole whose line has less contrast than this is one that a zero cancels.</summary>
    private const double LeastContrast = 0.1;

    /// <summary>A pole that is found from its tails has few digits, so it is differenced over a longer step.</summary>
    private const double LongerDifference = 10;

    /// <summary>Each pass shortens the distance about tenfold.</summary>
    private const int MostPasses = 5;

    /// <summary>A pass ends at residuals of this size, or when a step gains under this share of the cost.</summary>
    private const double Enough = 0.1, LeastGain = 0.05;

    private const int MostSteps = 20;

    /// <summary>In the sketch's x, a line lies at most so far out, and decays at most so fast.</summary>
    private const double Farthest = 2, Broadest = 0.25;

    private readonly double middle = lines.Band.Center;

    /// <summary>Whether a target is so narrow that its modes' criterion has no slope over most of the reach.</summary>
    public static bool Suits(TargetLines lines) => lines.Band.Width < Reach * Math.Abs(lines.Band.Center);

    /// <summary>The design that was reached; the start, if that has too few lines to pair.</summary>
    public double[] From(double[] start, Action<Residuals> onStep)
    {
        Sketch sketch = Over(Reach);
        Line[]? paired = space.Try(() => Paired(sketch.Of(space.At(start))));
        if (paired is null)
        {
            sketch = Over(2 * Reach);
            paired = space.Try(() => Paired(sketch.Of(space.At(start))));
        }

        double[] unknowns = start;
        double before = double.PositiveInfinity;
        for (int pass = 0; pass < MostPasses && paired is not null; pass++)
        {
            // In widths the distance would outweigh the decay and the background, which then could not move.
            double distance = paired.Zip(lines.Poles, (line, wanted) => Math.Abs(line.Frequency - wanted.Real)).Max();
            double narrowest = lines.Poles.Min(pole => -pole.Imaginary);
            if (pass > 0 && (distance < narrowest || distance > before / 2))
                break;
            Sketch current = sketch;
            double scale = Math.Max(distance, narrowest);
            var descent = new SecantDescent(
                space, solver => Residuals(current.Of(solver), scale), LongerDifference * options.Difference)
            {
                Enough = Enough * Enough,
                LeastGain = LeastGain,
                MostSteps = MostSteps,
                OnStep = onStep,
            };
            (unknowns, before, sketch) = (descent.Minimize(unknowns).Unknowns, distance, Over(Reach));
            paired = space.Try(() => Paired(sketch.Of(space.At(unknowns))));
        }

        return unknowns;
    }

    private Sketch Over(double reach)
    {
        FrequencyBand allowed = space.Device.Reach;
        double radius = reach * Math.Abs(middle);
        var band = new FrequencyBand(Math.Max(middle - radius, allowed.From), Math.Min(middle + radius, allowed.To));
        return new Sketch(band, lines.Poles.Length + SpareDegree, space.Device.Ports);
    }

    /// <summary>The run of neighbouring lines that is most like the target's; null if there are too few.</summary>
    /// <remarks>A line at the band's end counts as much as one whose decay is a hundred times off.</remarks>
    private Line[]? Paired(Patch patch)
    {
        Line[] found = [.. Lines(patch).OrderBy(line => line.Frequency)];
        int count = lines.Poles.Length;
        double Unlikeness(Line[] run) => run.Zip(lines.Poles, (line, wanted) =>
            Math.Pow((line.Frequency - wanted.Real) / patch.Box.Radius(0), 2)
            + Math.Pow(Math.Log10(line.Decay / -wanted.Imaginary) / 2, 2)).Sum();
        return Enumerable.Range(0, Math.Max(0, found.Length - count + 1))
            .Select(first => found[first..(first + count)])
            .MinBy(Unlikeness);
    }

    /// <summary>A line's residue has the norm of twice its decay, and its tails show that better.</summary>
    private static List<Line> Lines(Patch patch)
    {
        Slice slice = patch.At([]);
        List<Line> found = [];
        foreach (Complex x in slice.Poles())
        {
            var residue = new Complex[patch.Entries];
            for (int e = 0; e < residue.Length; e++)
                residue[e] = slice.At(1 + e, x).Value / slice.At(0, x).Slope;
            double decay = ComplexVector.Norm(residue) / 2;
            bool isLine = Math.Abs(x.Real) < Farthest && Math.Abs(x.Imaginary) < Broadest && decay < Broadest;
            if (isLine && decay > LeastContrast * Math.Abs(x.Imaginary) && decay > Slice.Resolution)
                found.Add(new Line(patch.Frequency(x).Real, decay * patch.Box.Radius(0), x, residue));
        }

        return found;
    }

    /// <summary>A decay goes as the square of a coupling, so half its logarithm is nearly linear.</summary>
    private double[] Residuals(Patch patch, double scale)
    {
        Line[] paired = Paired(patch) ?? throw new NumericalException("A line has left the band.");

        // What is left of S without those lines, in the middle of the target.
        Complex[] background = Sketch.Sweep(patch, middle);
        foreach (Line line in paired)
            ComplexVector.AddScaled(line.Residue, -1 / (patch.X(middle) - line.X), background);
        IEnumerable<double> wantedBackground = lines.AtEnds[0].Zip(lines.AtEnds[1], (low, high) => (low + high) / 2);
        return
        [
            .. paired.Zip(lines.Poles, (line, wanted) => (line.Frequency - wanted.Real) / scale),
            .. paired.Zip(lines.Poles, (line, wanted) => Math.Log(line.Decay / -wanted.Imaginary) / 2),
            .. background.Zip(wantedBackground, (s, wanted) => s.SquaredMagnitude() - wanted * wanted),
        ];
    }

    /// <summary>A line's centre and its decay by radiation; and its pole and residue in the sketch's x.</summary>
    private sealed record Line(double Frequency, double Decay, Complex X, Complex[] Residue);
}
