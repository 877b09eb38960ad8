namespace QnmFast.IO;

/// <summary>
/// Takes a Touchstone file's matrices, of any parameter and on any references, to S with the references that it is on.
/// </summary>
/// <param name="file">The file.</param>
/// <param name="header">Its options and keywords.</param>
/// <param name="frequencies">Its frequencies.</param>
/// <param name="matrices">Its matrices in exp(−iωt), which are overwritten.</param>
internal sealed class TouchstoneReferences(
    TextFile file,
    TouchstoneHeader header,
    double[] frequencies,
    Complex[] matrices)
{
    private readonly int ports = header.Ports;
    private readonly Complex[] stated = Array.ConvertAll(header.References(), Complex.Conjugate);

    public List<Diagnostic> Notes { get; } = [];

    public List<Diagnostic> Warnings { get; } = [];

    /// <summary>Whether the numbers are no longer those of the file.</summary>
    public bool IsConverted { get; private set; }

    public Spectrum Apply(ImpedanceComments comments)
    {
        Spectrum spectrum = header.Options!.Parameter == 'S'
            ? FromScattering(comments)
            : FromImmittances(header.Options.Parameter, comments);
        if (spectrum.PortImpedances.IsEmpty && spectrum.References.Distinct().Count() > 1)
            Notes.Add(
                Remark.Layout,
                $"{file.Path} has the reference impedances {Spectrum.InOhms(spectrum.References)}.");
        return spectrum;
    }

    private Spectrum FromScattering(ImpedanceComments comments)
    {
        Complex[]? own = Commented(comments);
        Complex[] middle = own is null ? stated : own[(frequencies.Length / 2 * ports)..][..ports];
        bool isConstant = own is null || own.Index().All(each => each.Item == middle[each.Index % ports]);
        bool isReal = Array.TrueForAll(own ?? stated, z => z.Imaginary == 0);
        if (own is not null && header.StatesReferences && !(isConstant && middle.SequenceEqual(stated)))
            Warnings.Add(new(
                Doubt.ReferenceInDoubt,
                $"In {file.Path} the port impedances in HFSS comments contradict the stated reference; "
                + $"the comments are used."));

        double[] references = Array.ConvertAll(middle, z => z.Real);
        if (isConstant && isReal)
        {
            if (own is not null)
                Notes.Add(
                    Remark.Layout,
                    $"{file.Path} gives its reference impedances in HFSS comments: {Spectrum.InOhms(references)}.");
            return On(references);
        }

        if (own is not null && (isReal || comments.Definition is null))
        {
            Notes.Add(
                Remark.Layout,
                $"{file.Path} gives port impedances in HFSS comments, which are complex or vary with frequency. "
                + $"S stays on them; convert --renormalize moves it to fixed ones.");
            return On(Array.ConvertAll(middle, z => z.Magnitude)) with { PortImpedances = own };
        }

        if (!Array.TrueForAll(own ?? stated, z => z.Real > 0))
            throw file.Error(0, "power waves and pseudo-waves need port impedances with a positive real part.");
        Func<Complex, PortWaves> waves = comments.Definition ?? PortWaves.Power;
        Convert((f, p) => waves(own?[f * ports + p] ?? stated[p]), references);
        string assumed = comments.Definition is null ? ", taken as those of power waves" : "";
        Notes.Add(
            Remark.Converted,
            $"{file.Path} has complex reference impedances{assumed}. S is renormalized to "
            + $"{Spectrum.InOhms(references)}.");
        return On(references);
    }

    /// <summary>
    /// Version 1 divides impedances by the reference and multiplies admittances by it; version 2 has ohms and siemens.
    /// A file that states no reference may have it in comments.
    /// </summary>
    private Spectrum FromImmittances(char parameter, ImpedanceComments comments)
    {
        if (parameter is 'G' or 'H' && ports != 2)
            throw file.Error(0, $"{parameter} parameters are defined for two ports only.");
        Complex[] given = (header.StatesReferences ? null : Commented(comments)) ?? stated;
        bool isPlain = given.Index().All(each => each.Item == given[each.Index % ports].Real);
        if (!header.IsVersion2 && !isPlain)
            throw file.Error(
                0,
                $"{parameter} parameters in version 1 are normalized to the reference, "
                + "which must then be real and the same at every frequency.");

        // H takes port 1's current and port 2's voltage, and G the other two.
        double[] references = Array.ConvertAll(isPlain ? given[..ports] : stated, z => z.Real);
        Convert(
            (_, port) =>
                (parameter, port) is ('Z', _) or ('H', 0) or ('G', 1) ? PortWaves.Impedance : PortWaves.Admittance,
            header.IsVersion2 ? references : [.. references.Select(_ => 1.0)]);
        Notes.Add(
            Remark.Converted,
            $"{file.Path} holds {parameter} parameters, which are converted to S on {Spectrum.InOhms(references)}.");
        return On(references);
    }

    private Complex[]? Commented(ImpedanceComments comments)
    {
        if (!comments.ArePresent)
            return null;
        Complex[]? impedances = comments.Impedances(frequencies.Length, ports, out string obstacle);
        if (impedances is null)
            Warnings.Add(new(
                Doubt.ReferenceInDoubt,
                $"In {file.Path} the port impedances in HFSS comments are not used, since {obstacle}. "
                + $"The references may be wrong."));
        return impedances;
    }

    private void Convert(Func<int, int, PortWaves> wavesAt, double[] references)
    {
        IsConverted = true;
        var waves = new PortWaves[ports];
        for (int f = 0; f < frequencies.Length; f++)
        {
            for (int p = 0; p < ports; p++)
                waves[p] = wavesAt(f, p);
            if (!PortWaves.ToScattering(matrices.AsSpan(f * ports * ports, ports * ports), waves, references))
                throw file.Error(
                    0,
                    Invariant($"at the frequency {frequencies[f]} the network has no S: ")
                        + "it cancels its reference impedance.");
        }
    }

    private Spectrum On(double[] references) =>
        new(frequencies, matrices, ports) { Unit = header.Options!.Unit, References = references };
}
