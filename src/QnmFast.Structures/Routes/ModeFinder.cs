namespace QnmFast.Structures;

/// <summary>A structure's modes in a region.</summary>
/// <param name="Modes">The modes by rising frequency, with lossy poles if a material absorbs or amplifies.</param>
/// <param name="IsReciprocal">Whether S is symmetric; a grating with no mirror plane, lit obliquely, is not.</param>
/// <param name="IsCountConfirmed">Whether an independent count showed that no mode of the region is missing.</param>
/// <param name="Harmonics">The Fourier harmonics used; 1 for a stack.</param>
/// <param name="Notes">What was left out, and why.</param>
/// <param name="Warnings">Reasons to doubt the list, or to use it with care.</param>
public sealed record FoundModes(
    ModeSet Modes,
    bool IsReciprocal,
    bool IsCountConfirmed,
    int Harmonics,
    IReadOnlyList<string> Notes,
    IReadOnlyList<string> Warnings)
{
    /// <summary>The same, in the shape that every fit has. A search measures no error in S.</summary>
    public FitResult Result =>
        new([Modes], [.. Diagnostic.Of(Notes), .. Diagnostic.Of(Warnings)]) { IsReciprocal = IsReciprocal };
}

/// <summary>Finds every quasi-normal mode of a structure in a region, with no guesses.</summary>
public static class ModeFinder
{
    /// <summary>A coupling under this share of the other is no scale for it.</summary>
    private const double FaintCoupling = 1e-6;

    /// <summary>The region is larger by this odd share, so that no round frequency lies on its edge.</summary>
    private const double Overreach = 1.37e-4;

    /// <summary>A ratio of couplings within this of ±1 differs from it by rounding.</summary>
    private const double ExactParity = 1e-10;

    /// <summary>A frequency under this many decays is the noise of the search.</summary>
    private const double OnAxis = 1e-7;

    /// <summary>A solve may leave this much of S₁₂ − S₂₁ by rounding.</summary>
    private const double Symmetric = 1e-8;

    /// <summary>
    /// How far to look for a model that is good up to <paramref name="highest"/>. A stack's modes are cheap, so it gets
    /// some sixty more.
    /// A grating gets a quarter more range, but not far past its cutoff, where modes lose power to other orders.
    /// </summary>
    public static double ReachFor(Structure structure, double highest)
    {
        CheckSearchable(structure);
        return structure.IsGrating
            ? Math.Min(Math.Max(1.1 * structure.Cutoff, highest), 1.25 * highest)
            : highest + 30 / structure.OpticalThickness;
    }

    /// <summary>
    /// Finds the modes with frequency from 0 to <paramref name="to"/> and a lossless decay under
    /// <paramref name="maxDecay"/>.
    /// </summary>
    /// <param name="structure">The structure.</param>
    /// <param name="to">The highest frequency.</param>
    /// <param name="maxDecay">By default twice the larger of 1/(optical thickness) and <paramref name="to"/>/16; a
    /// quarter of that for a grating.</param>
    /// <param name="options">How finely a grating is resolved.</param>
    /// <param name="run">Threads, cancellation and progress; null for the calling thread.</param>
    /// <exception cref="NumericalException">The search failed, or a mode lases.</exception>
    public static FoundModes Find(
        Structure structure,
        double to,
        double? maxDecay = null,
        SolverOptions? options = null,
        RunOptions? run = null)
    {
        CheckSearchable(structure);
        double thickness = Extent(structure);
        double depth = maxDecay ?? Math.Max(1 / thickness, to / 16) * (structure.IsGrating ? 0.5 : 2);
        if (!(thickness > 0 && to > 0 && depth > 0 && (to + depth) * thickness <= ModeSet.MaxModes / 2))
            throw new ArgumentException(
                "The thickness, the highest frequency and the largest decay must be positive, "
                + Invariant($"and span under {ModeSet.MaxModes} modes."));
        run ??= new RunOptions { Threads = 1 };
        RunOptions quiet = run with { Progress = null };
        Structure lossless = structure.Lossless();
        var direct = new DirectSolver(lossless, to, options);
        int harmonics = direct.Harmonics, few = Math.Min(harmonics, HarmonicSearch.FewestHarmonics(structure, to));
        WaveSolver fine = WaveSolver.For(lossless, harmonics), coarse = few == harmonics
            ? fine
            : WaveSolver.For(lossless, few);
        List<Diagnostic> notes = [];
        List<Diagnostic> warnings = [.. Diagnostic.Of(direct.Warnings), .. structure.GainWarning];
        if (structure.Layers.Any(layer => layer.Segments.Any(segment => segment.Epsilon.Real < 0)))
        {
            warnings.Add(new(
                Doubt.NotCausal,
                $"A constant negative permittivity is not causal: "
                + $"it can put poles above the real axis, which no model of decaying modes holds. "
                + $"Solve such a structure directly."));
        }

        double step = ContourStep(structure);
        Box[] strips = Strips(structure, harmonics, to, depth, step);
        var roots = new List<Root>();
        var unconfirmed = new List<Box>();
        foreach ((int done, Box strip) in strips.Index())
        {
            (Root[] found, bool sure) = new StripSearch(coarse, fine, strip, step, quiet).Run();
            roots.AddRange(
                found.Select(Snapped)
                    .Where(root => root.Pole.Real >= 0 && root.Pole.Real <= to && -root.Pole.Imaginary <= depth));
            if (!sure)
                unconfirmed.Add(strip);
            run.Progress?.Report((done + 1.0) / (strips.Length + 1));
        }

        if (unconfirmed.Count > 0)
        {
            Phrase where = $"from {new FrequencyBand(Math.Max(unconfirmed[0].Left, 0), unconfirmed[^1].Right)}";
            warnings.Add(new(
                Doubt.CountUnconfirmed,
                $"The number of modes {where} could not be confirmed; some may be missing."));
        }

        var coupled = new List<(Root Root, Complex[] Couplings)>();
        var dark = new List<double>();
        foreach (Root root in roots.OrderBy(root => (root.Pole.Real, -root.Pole.Imaginary)))
        {
            Complex[] d = fine.Couplings(root.Pole, root.Branch);
            if (root.IsDark(d))
                dark.Add(root.Pole.Real);
            else
                coupled.Add((root, Ratios(d)));
        }

        if (dark.Count > 0)
        {
            const int MostListed = 6;
            IEnumerable<string> Listed(SpectralAxis? axis) =>
                dark.Take(MostListed + 1).Select((f, i) => i < MostListed ? SpectralAxis.Say(axis, f, 8) : "…");
            var places = Phrase.Of(axis => string.Join(", ", Listed(axis)), [.. dark]);
            notes.Add(
                Remark.LeftOut,
                $"{dark.Count} mode(s) are left out, at {places}: "
                + $"each couples to no port, to working precision.");
        }

        var modes = new ModeSet(
            [.. coupled.Select(mode => mode.Root.Pole)],
            [.. coupled.SelectMany(mode => mode.Couplings)],
            2,
            new()
            {
                LossyPoles = structure.IsLossy
                    ? LossContinuation.Follow(
                        structure,
                        [.. coupled.Select(mode => mode.Root)],
                        few,
                        harmonics,
                        step,
                        quiet)
                    : default,
            });
        run.Progress?.Report(1);
        return new FoundModes(
            WithPortSigns(modes, fine),
            IsSymmetric(coarse, Math.Min(to, structure.Cutoff)),
            unconfirmed.Count == 0,
            harmonics,
            Diagnostic.AsLines(notes),
            Diagnostic.AsLines(warnings));
    }

    /// <summary>What the search cannot take in a structure, in words; null if nothing.</summary>
    internal static string? Obstacle(Structure structure)
    {
        if (structure.IsCrossed)
            return "shapes, sheets, a tensor, an azimuth or both polarizations at once";
        if (structure.IsDispersive)
        {
            (string place, Material material) = structure.Materials.First(part => part.Material.FixedEpsilon is null);
            return $"{material.Name} in {place}, which depends on the wavelength";
        }

        return structure.HasBackPort && structure.BackEpsilon.Imaginary == 0
            ? null
            : "a far side that absorbs or reflects totally";
    }

    internal static void CheckSearchable(Structure structure)
    {
        ArgumentNullException.ThrowIfNull(structure);
        structure.RequireCoherence("modes");
        if (Obstacle(structure) is { } obstacle)
        {
            throw new ArgumentException(
                $"The contour search cannot take {obstacle}. "
                + "Fit a band instead: give --from and --to, without --modes-to or --max-decay; "
                + "or call BandModes.Find.");
        }
    }

    /// <summary>The longest step along a contour: a radian of the phase across the structure.</summary>
    internal static double ContourStep(Structure structure) => 1 / (Math.Tau * Extent(structure));

    private static double Extent(Structure structure) =>
        structure.OpticalThickness + (structure.IsGrating ? structure.Options.Period!.Value : 0);

    /// <summary>
    /// The region, cut at each cutoff. It reaches above the real axis, where a lossless structure has no modes, so that
    /// the sharpest ones are far from its edge; and left of the imaginary axis.
    /// The odd margins keep midlines off both axes.
    /// </summary>
    private static Box[] Strips(Structure structure, int harmonics, double to, double depth, double step)
    {
        double margin = Math.Min(step, Math.Min(to, structure.Cutoff) / 4), right = to * (1 + Overreach);
        var region = new Box(-0.7391 * margin, right, -depth * (1 + Overreach), 0.8763 * margin);
        return [.. region.CutAt(Diffraction.Cutoffs(structure, harmonics / 2))];
    }

    /// <summary>
    /// A mirror-symmetric structure has σ = ±1. Made exact, it is reciprocal at any size without tuning.
    /// </summary>
    private static Complex Parity(Complex sigma) =>
        (sigma - Math.CopySign(1, sigma.Real)).Magnitude <= ExactParity ? Math.Sign(sigma.Real) : sigma;

    private static Complex[] Ratios(Complex[] d) =>
        d[0].Magnitude < FaintCoupling * d[1].Magnitude ? [d[0] / d[1], 1] : [1, Parity(d[1] / d[0])];

    private static Root Snapped(Root root) =>
        Math.Abs(root.Pole.Real) <= OnAxis * -root.Pole.Imaginary
            ? root with { Pole = new(0, root.Pole.Imaginary) }
            : root;

    /// <summary>
    /// Modes fix S only up to a sign for each port. It is −1 for a dense face in air, and +1 for a rare one or past the
    /// Brewster angle; the static S tells which.
    /// </summary>
    private static ModeSet WithPortSigns(ModeSet modes, WaveSolver solver)
    {
        Complex[] exact = new Complex[4], modelled = new Complex[4];
        solver.Scatter(0, exact);
        ScatteringModel.Create(modes.Lossless()).Evaluate(0, modelled);
        double[] agreement =
            [.. Enumerable.Range(0, 2).Select(q => (exact[q] * modelled[q] + exact[2 + q] * modelled[2 + q]).Real)];
        return agreement.All(value => value > -0.5)
            ? modes
            : new ModeSet(
                modes.Poles,
                modes.Couplings,
                2,
                modes.Options with
                {
                    Direct = new Complex[] { agreement[0] < 0 ? 1 : -1, 0, 0, agreement[1] < 0 ? 1 : -1 },
                });
    }

    private static bool IsSymmetric(WaveSolver solver, double to) => Enumerable.Range(1, 3).All(i =>
    {
        var s = new Complex[4];
        solver.Scatter(0.31 * i * to, s);
        return (s[1] - s[2]).Magnitude <= Symmetric;
    });
}
