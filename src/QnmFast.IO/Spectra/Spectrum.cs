namespace QnmFast.IO;

/// <summary>Direct data: S at some frequencies, in exp(−iωt).</summary>
/// <param name="Frequencies">The frequencies, in <see cref="Unit"/>.</param>
/// <param name="S">
/// S_pq at <c>[(f * Ports + p) * Ports + q]</c>; NaN throughout for an entry that was not measured.
/// </param>
/// <param name="Ports">The number of ports.</param>
public sealed record Spectrum(ReadOnlyMemory<double> Frequencies, ReadOnlyMemory<Complex> S, int Ports)
{
    /// <summary>The most values of S in a file: 1 GiB of them.</summary>
    internal const int MaxValues = 1 << 26;

    /// <summary>The frequency unit; null if the file states none.</summary>
    public string? Unit { get; init; }

    /// <summary>
    /// |S|² of the entries that have no phase, laid out as S is and NaN elsewhere; empty if there are none.
    /// </summary>
    public ReadOnlyMemory<double> Power { get; init; }

    /// <summary>
    /// Each port's reference impedance in ohms; empty if the file states none. Beside <see cref="PortImpedances"/> they
    /// are only nominal.
    /// </summary>
    public IReadOnlyList<double> References { get; init; } = [];

    /// <summary>
    /// Where a field solver left S on the ports' own impedances, and those vary or are complex: port p's at <c>[f *
    /// Ports + p]</c>, in ohms and in exp(−iωt). Otherwise empty.
    /// </summary>
    public ReadOnlyMemory<Complex> PortImpedances { get; init; }

    /// <summary>What the reader assumed or changed, in words.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Reasons to doubt the data.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The axis that the file was written on, if that was one of wavelength or energy.</summary>
    internal SpectralAxis? Axis { get; init; }

    /// <summary>Row after row, the values of <see cref="TableOptions.Varied"/>.</summary>
    internal double[] Varied { get; init; } = [];

    /// <summary>Whether some entry has no phase, or no value at all.</summary>
    internal bool IsPartial
    {
        get
        {
            foreach (Complex value in S.Span)
            {
                if (Complex.IsNaN(value))
                    return true;
            }

            return false;
        }
    }

    /// <summary>Reads Touchstone 1 or 2, a spectrum CSV, or a NumPy <c>.npz</c>.</summary>
    /// <exception cref="InputException">The file is unreadable, wrong or ambiguous.</exception>
    public static Spectrum Read(string path) => Read(path, new TableOptions());

    /// <summary>
    /// Reads a spectrum with a stated time convention, unit or decimal mark, or picks one from a parameter sweep.
    /// </summary>
    /// <exception cref="InputException">The file is unreadable, wrong or ambiguous.</exception>
    public static Spectrum Read(string path, TableOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        if (IsNumPy(path))
            return InUnit(NpzReader.Read(path, options.Convention), path, options.Unit);
        using var text = TextStream.Open(path);
        return Read(text, options);
    }

    /// <summary>The same network's S on other reference impedances.</summary>
    /// <param name="references">One for each port, in ohms.</param>
    /// <exception cref="InvalidOperationException">
    /// The spectrum states no references, or lacks some entries.
    /// </exception>
    /// <exception cref="NumericalException">An active network oscillates when it is terminated so.</exception>
    public Spectrum Renormalize(IReadOnlyList<double> references)
    {
        ArgumentNullException.ThrowIfNull(references);
        if (references.Count != Ports || !references.All(ohms => ohms > 0 && double.IsFinite(ohms)))
            throw new ArgumentException(
                Invariant($"{Ports} positive reference impedance(s) are needed."), nameof(references));
        if (HasReferences(references))
            return this;
        if (References.Count != Ports)
            throw new InvalidOperationException(
                "S cannot be renormalized, because its own reference impedances are not stated.");
        if (IsPartial)
            throw new InvalidOperationException(
                "S cannot be renormalized, because that needs every entry with its phase.");

        Complex[] s = S.ToArray();
        var waves = new PortWaves[Ports];
        for (int f = 0; f < Frequencies.Length; f++)
        {
            for (int p = 0; p < Ports; p++)
                waves[p] =
                    PortWaves.Traveling(PortImpedances.IsEmpty ? References[p] : PortImpedances.Span[f * Ports + p]);
            if (!PortWaves.ToScattering(s.AsSpan(f * Ports * Ports, Ports * Ports), waves, references))
                throw new NumericalException(
                    Invariant($"At {Frequencies.Span[f]} the network has no S on {InOhms(references)}."));
        }

        return this with { S = s, References = [.. references], PortImpedances = default };
    }

    internal static string InOhms(IReadOnlyList<double> references) =>
        UserText.Few(references.Distinct().Count() == 1 ? references.Take(1) : references) + " Ω";

    internal static bool IsNumPy(string path) => Path.GetExtension(path)?.ToUpperInvariant() is ".NPZ" or ".NPY";

    /// <summary>Tells a spectrum from a mode table.</summary>
    internal static bool Recognizes(TextFile head) =>
        TouchstoneReader.Recognizes(head) || CsvSpectrumReader.Recognizes(head) || LoneTrace.Recognizes(head);

    internal static Spectrum Read(TextStream text, TableOptions options)
    {
        bool isTouchstone = TouchstoneReader.Recognizes(text.Head);
        Spectrum data = isTouchstone ? new TouchstoneReader(text).Read() : CsvSpectrumReader.Read(text, options);
        if (isTouchstone && options.Convention == TimeConvention.Physics)
            data = data.Ignoring($"A Touchstone file is always in exp(+jωt), so --convention is ignored.");
        return InUnit(data, text.Head.Path, options.Unit);
    }

    /// <summary>Whether S is on exactly these references.</summary>
    internal bool HasReferences(IReadOnlyList<double> references) =>
        PortImpedances.IsEmpty && References.SequenceEqual(references);

    /// <summary>
    /// The same without the entries that an instrument filled with one number: 1 or more beside other waves, which no
    /// passive device gives, or 0 beside a single trace.
    /// </summary>
    internal Spectrum WithoutPlaceholders(Job job)
    {
        int entries = Ports * Ports;
        Complex[] s = S.ToArray();
        bool IsConstant(int entry) =>
            Enumerable.Range(0, Frequencies.Length).All(f => s[f * entries + entry] == s[entry]);
        bool[] constant = [.. Enumerable.Range(0, Frequencies.IsEmpty ? 0 : entries).Select(IsConstant)];
        bool Changes(int entry) => !constant[entry] && !Complex.IsNaN(s[entry]);
        bool IsImpossible(int entry) => constant[entry] && (s[entry].Magnitude >= 1
            ? Enumerable.Range(0, Ports).Any(p => Changes(p * Ports + entry % Ports))
            : s[entry] == 0 && constant.Count(each => !each) == 1);
        if (!Enumerable.Range(0, constant.Length).Any(IsImpossible))
            return this;
        var names = PortLabels.Pairs(Ports).Where((_, entry) => constant[entry]).Select(pair => $"S{pair}");
        job.Note(Remark.LeftOut, $"{UserText.Few([.. names])} never change, and are taken as not measured.");
        return this with { S = s.Select((value, i) => constant[i % entries] ? Complex.NaN : value).ToArray() };
    }

    /// <summary>Some of the frequencies, by their indices.</summary>
    internal Spectrum Rows(int[] kept)
    {
        ReadOnlyMemory<T> Pick<T>(ReadOnlyMemory<T> all)
        {
            int width = all.Length / Frequencies.Length;
            var picked = new T[kept.Length * width];
            for (int i = 0; i < kept.Length; i++)
                all.Slice(kept[i] * width, width).CopyTo(picked.AsMemory(i * width));
            return picked;
        }

        return this with
        {
            Frequencies = Pick(Frequencies),
            S = Pick(S),
            Power = Pick(Power),
            PortImpedances = Pick(PortImpedances),
        };
    }

    private static Spectrum InUnit(Spectrum data, string path, string? unit)
    {
        if (unit is null || data.Unit is null)
            return data with { Unit = data.Unit ?? (unit is null ? null : FrequencyUnit.Canonical(unit)) };
        return FrequencyUnit.Factor(data.Unit, unit) == 1 || data.Axis?.Unit == (LengthUnit.Canonical(unit) ?? unit)
            ? data
            : data.Ignoring($"{path} is in {data.Axis?.Unit ?? data.Unit}, so --unit {unit} is ignored.");
    }

    private Spectrum Ignoring(Phrase option) =>
        this with { Warnings = Diagnostic.AsLines([.. Diagnostic.Of(Warnings), new(Doubt.OptionIgnored, option)]) };
}
