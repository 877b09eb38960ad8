namespace QnmFast.Structures;

/// <summary>
/// Adds harmonics to a grating until S at a few probes has settled, and so has each line that is given.
/// </summary>
/// <remarks>
/// Probes alone miss a sharp line: a shift of a millionth of its frequency leaves them as they were, and yet may be
/// many of its widths.
/// </remarks>
internal sealed class HarmonicSearch(Structure structure, double tolerance, RunOptions run)
{
    /// <summary>A table's kinks keep a fit from more, which is enough to place the lines.</summary>
    private const double AccuracyWithTables = 1e-3;

    /// <summary>The fits that follow the lines need only be finer than the tolerance.</summary>
    private const double TrackingAccuracy = 1e-5;

    public const int MostHarmonics = 301;

    /// <summary>The search starts no higher, which leaves room for one step to compare with.</summary>
    private const int MostAtFirst = 2 * MostHarmonics / 3;

    /// <summary>How far a line may move, in its own full widths, per unit of the tolerance.</summary>
    private const double LineAllowance = 10;

    /// <summary>Only the sharpest lines are followed, since they settle last.</summary>
    private const int MostLines = 16;

    /// <summary>The share of the progress that the first fit is given. The steps after it cost as the cube.</summary>
    private const double FindingLines = 0.5;

    private static readonly double[] ProbePlaces = [0.987, 0.73, 0.41, 0.13];

    private readonly RunOptions quiet = run with { Progress = null };

    /// <summary>Each line with the frequency that fixes its sheet and its materials while it is followed.</summary>
    private (TrackedLine Line, double Anchor)[] lines = [];

    /// <summary>Every order that can travel in the densest material, and four more on each side.</summary>
    public static int FewestHarmonics(Structure structure, double frequency)
    {
        double period = structure.Options.Period.GetValueOrDefault();
        double orders = Math.Ceiling(Diffraction.TravellingOrders(structure, frequency, period));
        return 2 * (int)Math.Min(orders + 4, 2001) + 1;
    }

    /// <summary>Judges by four frequencies near the top of the band, and by no line.</summary>
    public Discretization Blindly(FrequencyBand band) =>
        Converge(band, [.. Enumerable.Range(0, 4).Select(i => band.From + band.Width * (0.987 - 0.183 * i))]);

    /// <summary>
    /// Judges by frequencies in the band, and by the lines in and around it, which a fit with few harmonics finds.
    /// </summary>
    public Discretization Within(FrequencyBand band)
    {
        if (StructureFit.Around(structure, band) is { } around)
        {
            var coarse = new LamellarSolver(structure, Fewest(band.To));
            var solver = new DirectSolver(structure, around, () => new Discretization(coarse, Fewest(band.To)));
            var options = new FitOptions
            {
                Accuracy = StructureFit.HasTables(structure, around) ? AccuracyWithTables : TrackingAccuracy,
                MaxSolves = 2000,
            };
            BandFit fit = StructureFit.Of(solver, around, options, run.Stage(0, FindingLines));
            IEnumerable<Complex> poles = fit.Tables.SelectMany(StructureFit.Resonances);
            IEnumerable<Complex> sharpest = poles.OrderByDescending(pole => Weight(pole, band, 0)).Take(MostLines);
            lines = [.. sharpest.Select(pole => (new TrackedLine(pole, Complex.NaN), pole.Real))];

            // With its materials fixed, a structure has its poles a little elsewhere. That is no move.
            if (structure.IsDispersive)
                FollowAll(coarse, _ => false);
            lines = [.. lines.Select(each => (each.Line with { Error = Complex.NaN }, each.Anchor))];
        }

        return Converge(band, [.. ProbePlaces.Select(place => band.From + place * band.Width).Distinct()]);
    }

    /// <summary>
    /// What a unit move of a line amounts to in the band, in full widths. Its effect on S falls as the square of its
    /// distance; but it may yet drift toward the band by about twice its last move.
    /// </summary>
    private static double Weight(Complex pole, FrequencyBand band, double move)
    {
        double decay = Math.Abs(pole.Imaginary);
        double distance = Math.Max(decay, band.DistanceTo(pole) - 2 * move);
        return decay / (2 * distance * distance);
    }

    private int Fewest(double highest)
    {
        int fewest = FewestHarmonics(structure, highest);
        if (fewest <= MostAtFirst)
            return fewest;
        double wavelengths = highest * structure.Options.Period!.Value;
        string remedy = fewest <= SolverOptions.MostHarmonics
            ? Invariant($"Give --harmonics {fewest} or more, which holds every order that travels")
            : Invariant($"Its orders outnumber the {SolverOptions.MostHarmonics} that --harmonics allows");
        var ending = Phrase.Of(axis =>
            axis is null ? "; or check the unit: a bare number is a frequency in c/length." : ".");
        throw ErrorText.Refusal(
            $"At {Phrase.At(highest)} the period is {wavelengths:g3} wavelengths long, "
            + $"too many for the harmonics to be chosen automatically. {remedy}{ending}");
    }

    private Discretization Converge(FrequencyBand band, double[] probes)
    {
        double Shift(TrackedLine line) => line.Move * Weight(line.Pole, band, line.Move);
        bool IsSettled(TrackedLine line) => Shift(line) <= LineAllowance * tolerance;

        int harmonics = Fewest(band.To);
        var solver = new LamellarSolver(structure, harmonics);
        Complex[] coarse = Probe(solver, probes);
        double change = double.NaN;
        while (harmonics < MostHarmonics && !(change <= tolerance && lines.All(each => IsSettled(each.Line))))
        {
            harmonics = Math.Min((3 * harmonics / 2) | 1, MostHarmonics);
            solver = new LamellarSolver(structure, harmonics);
            Complex[] fine = Probe(solver, probes);
            change = fine.Zip(coarse, (a, b) => (a - b).Magnitude).Aggregate(Math.Max);
            coarse = fine;
            FollowAll(solver, IsSettled);
            run.Stage(FindingLines, 1).Progress?.Report(Math.Pow((double)harmonics / MostHarmonics, 3));
        }

        List<Diagnostic> warnings = [];
        if (!(change <= tolerance))
            warnings.Add(new(
                Doubt.Unsettled,
                $"With {harmonics} harmonics S still changes by {change:g2}, "
                + $"which is more than the tolerance."));
        TrackedLine[] tracked = [.. lines.Select(each => each.Line)];
        if (Array.FindAll(tracked, line => !IsSettled(line)) is [_, ..] moving)
        {
            TrackedLine worst = moving.MaxBy(Shift);
            warnings.Add(new(
                Doubt.LineMisplaced,
                $"With {harmonics} harmonics {moving.Length} line(s) have not settled: "
                + $"the one at {Phrase.At(worst.Pole.Real, 9)} last moved by {worst.Widths:g2} of its width, "
                + $"so S inside it is that much less certain."));
        }

        Phrase ofLines = tracked.Length == 0
            ? (Phrase)$""
            : (Phrase)$", and moved a line by up to {tracked.Max(Shift):g1} of its width";
        Phrase step = $"The last step to {harmonics} harmonics changed S by {change:g1} at {probes.Length} point(s)";
        Diagnostic settled = new(Remark.Accuracy, $"{step}{ofLines}. That error comes on top of any model's.");
        return new Discretization(solver, harmonics) { Lines = tracked, Notes = [settled], Warnings = [.. warnings] };
    }

    private Complex[] Probe(LamellarSolver solver, double[] frequencies)
    {
        var s = new Complex[4 * frequencies.Length];
        quiet.ForBlocks(frequencies.Length, 1, (i, _) => solver.Scatter(frequencies[i], s.AsSpan(4 * i, 4)));
        return s;
    }

    /// <summary>Drops any pole that the solver does not have: an artefact of too few harmonics.</summary>
    private void FollowAll(LamellarSolver solver, Func<TrackedLine, bool> isSettled)
    {
        var followed = new TrackedLine?[lines.Length];
        quiet.ForBlocks(lines.Length, 1, (n, _) =>
        {
            (TrackedLine line, double anchor) = lines[n];
            followed[n] = isSettled(line) ? line : Follow(line, anchor, solver.FixedAt(anchor));
        });
        lines =
        [
            .. followed.Zip(lines)
                .Where(pair => pair.First is not null)
                .Select(pair => (pair.First!.Value, pair.Second.Anchor)),
        ];
    }

    private TrackedLine? Follow(TrackedLine line, double sheet, WaveSolver solver)
    {
        Complex Log(Complex frequency)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            return solver.LogCharacteristic(frequency, sheet);
        }

        double reach = 0.05 * line.Pole.Magnitude;
        double enough = 0.01 * LineAllowance * tolerance * Math.Abs(line.Pole.Imaginary);
        return Contour.Polish(Log, line.Pole, reach, enough) is { } pole
            ? TrackedLine.Moved(line.Pole, pole)
            : null;
    }
}
