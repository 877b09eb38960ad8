namespace QnmFast.Structures;

/// <summary>What changed between two discretizations of a crossed structure, and so what error is left.</summary>
/// <remarks>
/// Corners and metals converge no faster than 1/N in the harmonics. An error c/N changes by c/M − c/N on the way from
/// M, so M/(N − M) times the last change is still to come. That is about three at the steps taken here.
/// </remarks>
internal sealed class RefinementStep
{
    /// <summary>A broad line may move by this many of its full widths, per unit of the tolerance.</summary>
    private const double BroadAllowance = 10;

    /// <summary>The median change in S may be so many tolerances, since every line's move adds to it.</summary>
    private const double ChangeAllowance = 10;

    /// <summary>A line that is off by this share of its full width puts S off by up to twice as much.</summary>
    private const double GoodPartOfWidth = 0.1;

    /// <summary>The most that an entry of a passive S can be off by.</summary>
    private const double WholeRange = 2;

    private const int GridPoints = 201;

    private readonly int before, after;
    private readonly TrackedLine[] moves;
    private readonly double medianChange;
    private readonly Peak largestChange;

    /// <param name="coarse">The fit with fewer harmonics.</param>
    /// <param name="before">Their number.</param>
    /// <param name="fine">The fit with more.</param>
    /// <param name="after">Their number.</param>
    public RefinementStep(BandFit coarse, int before, BandFit fine, int after)
    {
        this.before = before;
        this.after = after;
        Complex[] old = [.. coarse.Tables.SelectMany(table => table.Poles.ToArray())];
        TrackedLine Track(Complex pole) =>
            TrackedLine.Moved(old.DefaultIfEmpty().MinBy(other => (other - pole).Magnitude), pole);
        moves = [.. fine.Tables.SelectMany(StructureFit.Resonances).Select(Track)];

        FrequencyBand band = fine.Band;
        Peak[] onGrid = Changes(coarse, fine, FrequencyGrid.Uniform(band.From, band.To, GridPoints));
        double[] centres = Array.ConvertAll(moves, line => Math.Clamp(line.Pole.Real, band.From, band.To));
        medianChange = onGrid.Select(change => change.Value).Order().ElementAt(GridPoints / 2);
        largestChange = Peak.Worst([.. onGrid, .. Changes(coarse, fine, centres)]);
    }

    /// <summary>The lines, each with the error that is left in it.</summary>
    public TrackedLine[] Lines => Array.ConvertAll(moves, line => line with { Error = ToCome * line.Error });

    private double ToCome => Math.Max(1, (double)before / (after - before));

    public bool IsSettled(double tolerance) =>
        medianChange <= ChangeAllowance * tolerance && Array.TrueForAll(moves, line => Relative(line) <= tolerance);

    public Diagnostic Summary()
    {
        Phrase change = $"From {before} to {after} harmonics, S changed by a median of {medianChange:g2} "
            + $"and by {largestChange.Value:g2} at {Phrase.At(largestChange.Frequency)}";
        if (moves.Length > 0)
        {
            TrackedLine worst = moves.MaxBy(Relative);
            change = $"{change}, and the least settled line, at {Phrase.At(worst.Pole.Real)}, "
                + $"moved by {Phrase.Width(worst.Move, worst.Pole.Real, 2)}";
        }

        return new(
            Remark.Accuracy, $"{change}. Take {ToCome:g2} times those as the errors of the solver: {ErrorsLeft()}.");
    }

    /// <summary>Warns if the search was cut short, and if a line in the band is not where it is drawn.</summary>
    public IEnumerable<Diagnostic> Warnings(double tolerance, FrequencyBand band)
    {
        if (!IsSettled(tolerance))
        {
            yield return new(
                Doubt.Unsettled,
                $"With {after} harmonics the structure has not settled to the tolerance, and more "
                + $"would take minutes or pass the memory limit. The change that is left is about {ErrorsLeft()}. "
                + $"A smaller --tolerance allows more time, and --harmonics sets the number.");
        }

        bool Reaches(TrackedLine line) => band.DistanceTo(line.Pole.Real) <= line.Move + Math.Abs(line.Pole.Imaginary);
        if (Array.FindAll(Lines, line => Reaches(line) && !(line.Widths <= GoodPartOfWidth)) is [_, ..] misplaced)
        {
            TrackedLine worst = misplaced.MaxBy(line => line.Widths);
            yield return new(
                Doubt.LineMisplaced,
                $"{misplaced.Length} line(s) may be off by a good part of their width: "
                + $"the one at {Phrase.At(worst.Pole.Real)} by {worst.Widths:g2} of it. "
                + $"S at a fixed frequency near them is that uncertain, though their shape is not. "
                + $"A smaller --tolerance places them better.");
        }
    }

    /// <summary>The largest difference between the entries of two fits, at each frequency.</summary>
    private static Peak[] Changes(BandFit coarse, BandFit fine, double[] frequencies)
    {
        int entries = fine.Ports * fine.Ports;
        var old = new Complex[entries * frequencies.Length];
        var present = new Complex[entries * frequencies.Length];
        coarse.Sweep(frequencies, old);
        fine.Sweep(frequencies, present);
        IEnumerable<double[]> sizes = old.Zip(present, (a, b) => (a - b).Magnitude).Chunk(entries);
        return [.. sizes.Zip(frequencies, (each, frequency) => new Peak(each.Max(), frequency))];
    }

    /// <summary>A line's move, in the units that the tolerance is in.</summary>
    private static double Relative(TrackedLine line) =>
        line.Move / Math.Max(line.Pole.Magnitude, BroadAllowance * 2 * Math.Abs(line.Pole.Imaginary));

    private Phrase ErrorsLeft()
    {
        double typical = Math.Min(ToCome * medianChange, WholeRange);
        double largest = Math.Min(ToCome * largestChange.Value, WholeRange);
        return $"{typical:g2} in S, and up to {largest:g2}";
    }
}
