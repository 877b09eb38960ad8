namespace QnmFast.Structures;

/// <summary>A structure's modes on a band, fitted to a few dozen direct solves.</summary>
public sealed class BandModes
{
    private readonly List<Diagnostic> notes = [], warnings = [];

    private BandModes(BandFit fit, DirectSolver solver, int solves) =>
        (Fit, Solver, Solves) = (fit, solver, solves);

    /// <summary>
    /// The tables and their error. A resonance's errors in frequency and in decay each include what the last
    /// change of harmonics showed of their own.
    /// </summary>
    public BandFit Fit { get; }

    /// <summary>The Fourier harmonics used; 1 for a stack.</summary>
    public int Harmonics => Solver.Harmonics;

    /// <summary>
    /// The direct solves that were fitted or checked against, without those that chose the harmonics.
    /// </summary>
    public int Solves { get; }

    /// <summary>Whether a count by the contour method was made, and agrees.</summary>
    public bool IsCountConfirmed { get; private set; }

    /// <summary>What the solver assumed and the count found, in words.</summary>
    public IReadOnlyList<string> Notes => Diagnostic.AsLines(notes);

    /// <summary>Reasons to doubt the tables, from the solver, the fit and the count.</summary>
    public IReadOnlyList<string> Warnings => Diagnostic.AsLines(warnings);

    /// <summary>The same, in the shape that every fit has.</summary>
    public FitResult Result
    {
        get
        {
            Phrase source = $"{Solves} direct solves{Solver.InHarmonics}";
            return new(Fit, Solves, [.. Fit.Describe(source), .. notes, .. warnings]);
        }
    }

    internal DirectSolver Solver { get; }

    /// <summary>Chooses the harmonics for the band, and fits.</summary>
    /// <param name="structure">The structure.</param>
    /// <param name="band">Where the tables have to hold.</param>
    /// <param name="options">The accuracy, the harmonics, and what else to do.</param>
    /// <param name="run">Threads, cancellation and progress; null for the calling thread.</param>
    public static BandModes Find(
        Structure structure,
        FrequencyBand band,
        BandOptions? options = null,
        RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(structure);
        structure.RequireCoherence("modes");
        options ??= new BandOptions();
        run ??= new RunOptions { Threads = 1 };
        RunOptions quiet = run with { Progress = null };

        // A stack's solves cost next to nothing.
        var fitting = new FitOptions
        {
            Accuracy = options.AccuracyFor(structure, band),
            MaxSolves = structure.IsGrating ? 5000 : 200_000,
        };
        fitting.Check();
        band.CheckResolvable();
        if (band.Width * structure.At(StructureFit.Highest(band)).OpticalThickness > ModeSet.MaxModes / 2)
        {
            throw ErrorText.Refusal(
                $"From {band} the structure has over {ModeSet.MaxModes} modes; "
                    + $"a bare number is a frequency in c/length.");
        }

        // A crossed structure's search makes most of the solves that its fit needs.
        double inSearch = !structure.IsGrating || options.Solver.Harmonics is not null ? 0
            : structure.IsCrossed ? 0.9
            : 0.5;
        RunOptions searching = inSearch > 0 ? run.Stage(0, inSearch) : quiet;
        var solver = DirectSolver.ForBand(structure, band, options.Solver, searching);
        BandFit fit = StructureFit.Of(solver, band, fitting, run.Stage(inSearch, 1));
        int solves = fit.Solves;
        ContourCount? count = null;
        if (options.ConfirmCount && ContourCount.AppliesTo(structure, band))
        {
            count = ContourCount.Of(structure, solver.Harmonics, fit, quiet);
            if (count.Missing.Length > 0)
            {
                double[] seeds =
                [
                    .. count.Missing.SelectMany(pole =>
                        new[] { pole.Real - pole.Imaginary, pole.Real + pole.Imaginary }),
                ];
                fit = StructureFit.Of(solver, band, fitting with { Seeds = seeds }, quiet);
                solves += fit.Solves;
                count = count.Against(fit);
            }
        }

        fit = options.OneTable ? fit.Join(quiet) : fit;
        if (solver.Plan.Lines.Length > 0)
            fit = fit.WithPoleErrors(pole => ErrorOf(solver.Plan.Lines, pole));
        var found = new BandModes(fit, solver, solves);
        found.notes.AddRange(Diagnostic.Of(solver.Notes));
        if (structure.IsGrating && options.Solver.Harmonics is not null)
        {
            found.notes.Add(
                Remark.Accuracy,
                $"With fixed harmonics, the errors of S and of the poles are those of the fit alone. "
                + $"The solver's own may be far larger; it is measured when a tolerance chooses the harmonics.");
        }

        found.warnings.AddRange([.. Diagnostic.Of(solver.Warnings), .. Diagnostic.Of(fit.Warnings)]);
        if (options.ConfirmCount)
            found.Report(count);
        return found;
    }

    private static Complex ErrorOf(TrackedLine[] lines, Complex pole) =>
        lines.Where(line => (line.Pole - pole).Magnitude <= 3 * line.Move + 0.1 * Math.Abs(pole.Imaginary))
            .OrderBy(line => (line.Pole - pole).Magnitude)
            .FirstOrDefault().Error;

    private void Report(ContourCount? count)
    {
        if (count is null)
        {
            notes.Add(
                Remark.Method,
                $"The modes are not counted by the contour method, "
                + $"which takes stacks and gratings of constant, passive dielectrics at positive frequencies.");
            return;
        }

        IsCountConfirmed = count.Unmatched.Length == 0 && (count.Missing.Length == 0 || Fit.IsConfirmed);
        if (!IsCountConfirmed)
        {
            Complex first = count.Missing.Concat(count.Unmatched).First();
            warnings.Add(new(
                Doubt.CountUnconfirmed,
                $"A contour count disagrees: it has {count.Missing.Length} mode(s) that the table lacks, "
                + $"and lacks {count.Unmatched.Length} that the table has; one is at {Phrase.At(first.Real, 9)}, "
                + $"with decay {Phrase.Width(-first.Imaginary, first.Real, 3)}."));
            return;
        }

        int unseen = count.Dark + count.Missing.Length;
        string others = unseen == 0 ? "" : $"; {unseen} more barely reach the ports, or not at all, and are left out";
        notes.Add(
            Remark.Found,
            $"A contour count agrees on the {count.Matched} mode(s) of the band "
            + $"with decay under {Phrase.Width(count.Depth, Fit.Band.Center, 2)}{others}.");
    }
}
