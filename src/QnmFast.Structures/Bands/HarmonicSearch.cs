namespace QnmFast.Structures;

/// <summary>A grating's pole, and how far it moved when harmonics were last added for it.</summary>
internal readonly record struct TrackedLine(Complex Pole, double Move);

/// <summary>Adds harmonics to a grating until S at a few probes has settled, and so has each line that is given.</summary>
/// <remarks>
/// Probes alone miss a sharp line: a shift of a millionth of its frequency leaves them as they were, and yet may be many of its widths.
/// </remarks>
internal sealed class HarmonicSearch(Structure structure, double tolerance, RunOptions run)
{
    public const int MostHarmonics = 301;

    /// <summary>How far a line may move, in its own full widths, per unit of the tolerance.</summary>
    private const double LineAllowance = 10;

    /// <summary>Only the sharpest lines are followed, since they settle last.</summary>
    private const int MostLines = 16;

    private static readonly double[] ProbePlaces = [0.987, 0.73, 0.41, 0.13];

    public List<string> Warnings { get; } = [];

    public TrackedLine[] Lines { get; private set; } = [];

    /// <summary>Judges by four frequencies under the highest, and by no line.</summary>
    public int UpTo(double highest) =>
        Converge(new FrequencyBand(0, highest), [.. Enumerable.Range(0, 4).Select(i => highest * (0.987 - 0.183 * i))]);

    /// <summary>Judges by frequencies in the band, and by the lines in and around it, which a fit with few harmonics finds.</summary>
    public int Within(FrequencyBand band)
    {
        int fewest = Fewest(band.To);
        double margin = 0.02 * band.To;
        if (margin > 1e-90)
        {
            var around = new FrequencyBand(Math.Max(0, band.From - margin), band.To + margin);
            var solver = new DirectSolver(structure, around.To, new SolverOptions { Harmonics = fewest });
            BandFit rough = StructureFit.Of(solver, around, new FitOptions { Accuracy = 1e-5, MaxSolves = 2000 }, run);
            IEnumerable<Complex> poles = rough.Tables.SelectMany(BandModes.Resonances);
            Lines =
            [
                .. poles
                    .OrderByDescending(pole => Weight(pole, band, 0))
                    .Take(MostLines)
                    .Select(pole => new TrackedLine(pole, double.NaN)),
            ];
        }

        return Converge(band, [.. ProbePlaces.Select(place => band.From + place * band.Width).Distinct()]);
    }

    /// <summary>
    /// What a unit move of a line amounts to in the band, in full widths. Its effect on S falls as the square of its distance; but it may
    /// yet drift toward the band by about twice its last move.
    /// </summary>
    private static double Weight(Complex pole, FrequencyBand band, double move)
    {
        double decay = Math.Abs(pole.Imaginary);
        double distance = Math.Max(decay, band.DistanceTo(pole) - 2 * move);
        return decay / (2 * distance * distance);
    }

    private int Fewest(double highest) =>
        DirectSolver.FewestHarmonics(structure, highest) is <= MostHarmonics / 2 and int fewest
            ? fewest
            : throw new ArgumentException(
                Invariant($"At frequency {highest} the period is too many wavelengths long; frequencies are in c/length."));

    private int Converge(FrequencyBand band, double[] probes)
    {
        double Shift(TrackedLine line) => line.Move * Weight(line.Pole, band, line.Move);
        bool IsSettled(TrackedLine line) => Shift(line) <= LineAllowance * tolerance;

        int harmonics = Fewest(band.To);
        Complex[] coarse = Probe(new GratingSolver(structure, harmonics), probes);
        double change = double.NaN;
        while (harmonics < MostHarmonics && !(change <= tolerance && Array.TrueForAll(Lines, IsSettled)))
        {
            harmonics = Math.Min((3 * harmonics / 2) | 1, MostHarmonics);
            var solver = new GratingSolver(structure, harmonics);
            Complex[] fine = Probe(solver, probes);
            change = fine.Zip(coarse, (a, b) => (a - b).Magnitude).Aggregate(Math.Max);
            coarse = fine;

            var followed = new TrackedLine?[Lines.Length];
            run.ForBlocks(Lines.Length, 1, (n, _) => followed[n] = IsSettled(Lines[n]) ? Lines[n] : Follow(Lines[n], solver));
            Lines = [.. followed.OfType<TrackedLine>()];
        }

        if (!(change <= tolerance))
            Warnings.Add(Invariant($"With {harmonics} harmonics S still changes by {change:g2}, which is more than the tolerance."));
        if (Array.FindAll(Lines, line => !IsSettled(line)) is [_, ..] moving)
        {
            Complex pole = moving.MaxBy(Shift).Pole;
            double widths = moving.MaxBy(Shift).Move / Math.Abs(2 * pole.Imaginary);
            Warnings.Add(Invariant($"With {harmonics} harmonics {moving.Length} line(s) have not settled: the one at {pole.Real:g9} ")
                + Invariant($"last moved by {widths:g2} of its width, so S inside it is that much less certain."));
        }

        return harmonics;
    }

    private Complex[] Probe(GratingSolver solver, double[] frequencies)
    {
        var s = new Complex[4 * frequencies.Length];
        run.ForBlocks(frequencies.Length, 1, (i, _) => solver.Scatter(frequencies[i], s.AsSpan(4 * i, 4)));
        return s;
    }

    /// <summary>Null for a pole that more harmonics do not have: an artefact of too few.</summary>
    private TrackedLine? Follow(TrackedLine line, GratingSolver solver)
    {
        Complex Log(Complex frequency)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            return solver.LogCharacteristic(frequency, sheet: line.Pole.Real);
        }

        double reach = 0.05 * line.Pole.Magnitude;
        double enough = 0.01 * LineAllowance * tolerance * Math.Abs(line.Pole.Imaginary);
        return Contour.Polish(Log, line.Pole, reach, enough) is { } pole ? new TrackedLine(pole, (pole - line.Pole).Magnitude) : null;
    }
}
