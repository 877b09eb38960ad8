using System.Text;
using QnmFast.LinearAlgebra;

namespace QnmFast.IO;

/// <summary>A device's model, or its stored spectrum, held against direct data entry by entry.</summary>
public sealed class Comparison
{
    private readonly Device device;
    private readonly DirectData direct;
    private readonly ModelChain? models;
    private readonly Spectrum first;

    /// <summary>Compares on the device's range, or else wherever there is data.</summary>
    /// <param name="device">The device.</param>
    /// <param name="dataPath">A file of S, some entries of it, or powers.</param>
    public Comparison(Device device, string dataPath)
    {
        this.device = device;
        direct = new DirectData(dataPath, device.Job);
        if (device.TryReadSpectrum() is { } spectrum)
        {
            (first, Data) = InCommon(spectrum);
            return;
        }

        BuiltChain built = new ModelBuilder(device).BuildChain(new ModelRequest
        {
            Band = unit => device.Options.Range.In(unit, device.Job).Band(direct.BandIn(unit)),
            Data = direct,
            InPieces = true,
        });
        models = built.Models;
        Data = InRange(direct.For(models.Ports, built.Table.Unit, built.Table.References));
        built.CheckBand(BandOf(Data), device.Job);
        var s = new Complex[Data.S.Length];
        models.Sweep(Data.Frequencies.Span, s, device.Job.Run);
        first = new Spectrum(Data.Frequencies, s, Data.Ports);
    }

    /// <summary>The data that was compared, in the device's unit. A power stands in S as its root.</summary>
    public Spectrum Data { get; }

    /// <summary>Whether the device is a model, and not another spectrum.</summary>
    public bool IsOfModel => models is not null;

    /// <summary>The device's |S|² for an entry, counted row by row; for a model, on a grid that resolves it.</summary>
    public (double[] Frequencies, double[] Powers) Curve(int entry)
    {
        int ports = Data.Ports;
        if (models is null)
        {
            IEnumerable<Complex> stored = first.S.ToArray().Where((_, i) => i % (ports * ports) == entry);
            return ([.. first.Frequencies.Span], [.. stored.Select(z => z.SquaredMagnitude())]);
        }

        double[] fine = models.Resolving(BandOf(Data).From, BandOf(Data).To);
        var values = new Complex[fine.Length];
        PortPair[] pair = [new(entry / ports, entry % ports)];
        models.Apply(fine, values.AsSpan(), (model, f, part) => model.SweepEntries(f, pair, part));
        return (fine, Array.ConvertAll(values, z => z.SquaredMagnitude()));
    }

    /// <summary>Writes each entry's errors as CSV, with their places on the job's axis.</summary>
    public void Write(Stream stream)
    {
        string[] pairs = PortLabels.Pairs(Data.Ports);
        string Largest(Peak peak) =>
            Invariant($"{peak.Value},{device.Job.Axis?.Position(peak.Frequency) ?? peak.Frequency}");
        var text = new StringBuilder("entry,rms,largest,largest_at,rms_power,largest_power,largest_power_at\n");
        EntryError[] errors = SpectrumChecks.Compare(Data.Frequencies.Span, first.S.Span, Data.S.Span, Data.Ports);
        foreach (EntryError error in errors)
        {
            int entry = error.Entry.Output * Data.Ports + error.Entry.Input;
            bool hasPhase = !IsPowerOnly(Data, entry) && !IsPowerOnly(first, entry);
            string inS = hasPhase ? Invariant($"{error.Rms},{Largest(error.Largest)}") : ",,";
            text.Append(Invariant($"s{pairs[entry]},{inS},{error.RmsPower},{Largest(error.LargestPower)}\n"));
        }

        stream.Write(Encoding.UTF8.GetBytes(text.ToString()));
    }

    private static FrequencyBand BandOf(Spectrum data) => Grid.Of([.. data.Frequencies.Span]).Band;

    private static bool IsPowerOnly(Spectrum data, int index) =>
        !data.Power.IsEmpty && !double.IsNaN(data.Power.Span[index]);

    /// <summary>A power stands in as its root, whose phase means nothing.</summary>
    private static Spectrum WithPowersAsAmplitudes(Spectrum data) => data.Power.IsEmpty ? data : data with
    {
        S = data.S.ToArray()
            .Select((s, i) => IsPowerOnly(data, i) ? Math.Sqrt(Math.Max(0, data.Power.Span[i])) : s)
            .ToArray(),
    };

    /// <summary>
    /// For each frequency of the data, the index of the same one among others, to the digits that a file keeps; or −1.
    /// </summary>
    private static int[] Matches(double[] others, Spectrum data)
    {
        const double Digits = 1e-9;
        int[] order = [.. Enumerable.Range(0, others.Length)];
        Array.Sort(others, order);
        int Find(double f)
        {
            int found = Array.BinarySearch(others, f - Digits * Math.Abs(f)), next = found < 0 ? ~found : found;
            return next < others.Length && others[next] <= f + Digits * Math.Abs(f) ? order[next] : -1;
        }

        return Array.ConvertAll(data.Frequencies.ToArray(), Find);
    }

    /// <summary>Two spectra at the frequencies that they share.</summary>
    private (Spectrum First, Spectrum Data) InCommon(Spectrum own)
    {
        Job job = device.Job;
        job.Axis = own.Axis;
        Spectrum all = direct.For(own.Ports, own.Unit ?? direct.Unit, own.References);
        if (all.References.Count > 0 && !own.PortImpedances.IsEmpty)
        {
            string ohms = Spectrum.InOhms(own.References);
            job.Note(Remark.Converted, $"The first spectrum is renormalized from its ports' own impedances to {ohms}.");
            own = own.Renormalize(own.References);
        }

        Spectrum data = InRange(all);
        int[] matches = Matches([.. own.Frequencies.Span], data);
        int[] shared = [.. matches.Index().Where(match => match.Item >= 0).Select(match => match.Index)];
        if (shared.Length == 0)
        {
            throw new ArgumentException(
                "The two spectra have no frequency in common; fit a table to the first, and compare that.");
        }

        if (shared.Length < Math.Max(matches.Length, own.Frequencies.Length))
        {
            job.Note(
                Remark.LeftOut,
                $"The spectra are compared at the {shared.Length} frequencies that they have in common.");
        }

        own = WithPowersAsAmplitudes(own.Rows([.. shared.Select(row => matches[row])]));
        data = data.Rows(shared);

        // What the first lacks cannot be compared either.
        Complex[] known = [.. data.S.ToArray().Select((s, i) => Complex.IsNaN(own.S.Span[i]) ? Complex.NaN : s)];
        return (own, data with { S = known });
    }

    private Spectrum InRange(Spectrum all)
    {
        TypedRange range = device.Options.Range;
        Spectrum within = range.IsGiven ? direct.Within(all, range.In(all.Unit, device.Job).Band(BandOf(all))) : all;
        return WithPowersAsAmplitudes(within);
    }
}
