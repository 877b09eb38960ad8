namespace QnmFast.IO;

/// <summary>A Meep log with one Harminv per port, in exp(−iωt). The order of the monitors numbers the ports.</summary>
internal static class MeepLog
{
    /// <summary>The share by which two monitors may differ on a frequency, however sharp the mode.</summary>
    private const double FrequencyScatter = 1e-5;

    /// <summary>
    /// Harminv's fit has terms of up to about this share of the strongest amplitude that are only noise.
    /// </summary>
    private const double WeakAmplitude = 0.05;

    /// <summary>How well Harminv's amplitudes at two faces of a symmetric device agree.</summary>
    private const double AmplitudeError = 0.03;

    private const string ComplexFields = "Run the simulation with force_complex_fields=True.";

    public static ModeTable Read(TextFile file, TableOptions options)
    {
        (List<List<Sighting>> monitors, bool hasComplexFields) = HarminvLines.Read(file, options.Select);
        if (monitors.Count > ModeSet.MaxPorts || monitors.Sum(monitor => monitor.Count) is 0 or > ModeSet.MaxModes)
        {
            throw file.Error(
                0,
                Invariant($"the log must hold from 1 to {ModeSet.MaxModes} Harminv modes, ")
                    + Invariant($"at up to {ModeSet.MaxPorts} monitors."));
        }

        List<Diagnostic> notes = [];
        notes.Add(
            Remark.Assumed,
            $"The log's {monitors.Count} Harminv monitor(s) are taken as the ports, in order, in exp(−iωt).");
        DropSpurious(file, monitors, notes);
        List<Mode> modes = Match(monitors);
        foreach (int port in
            Enumerable.Range(0, monitors.Count).Where(port => modes.Exists(mode => mode.Couplings[port] == 0)))
        {
            string lines = UserText.Few(modes.Where(mode => mode.Couplings[port] == 0).Select(mode => mode.Lead.Line));
            notes.Add(
                Remark.Assumed,
                $"Monitor {port + 1} did not find the mode on line {lines}, "
                + $"so that coupling is taken as zero. "
                + $"If it should have, run longer; if the mode is only noise, delete the line.");
        }

        Diagnostic[] warnings = hasComplexFields ? [] : MendRealFields(modes);
        ModeSet set = ModeTable.BuildModes(
            file,
            modes.ConvertAll(mode => mode.Lead.Line),
            [.. modes.Select(mode => mode.Lead.Pole)],
            [.. modes.SelectMany(mode => mode.Couplings)],
            monitors.Count,
            new());
        return new ModeTable(set)
        {
            Unit = options.Unit ?? FrequencyUnit.Natural,
            Notes = Diagnostic.AsLines([.. notes, .. Diagnostic.Of(set.Notes)]),
            Warnings = Diagnostic.AsLines(
            [
                .. warnings,
                .. ModeTable.BackgroundWarnings(set, "Harminv, which by default drops modes under Q = 50,"),
            ]),
        };
    }

    private static void DropSpurious(TextFile file, List<List<Sighting>> monitors, List<Diagnostic> notes)
    {
        Sighting[] all = [.. monitors.SelectMany(monitor => monitor)];
        bool[] spurious =
            SpuriousModes.Find([.. all.Select(seen => seen.Pole)], [.. all.Select(seen => seen.Amplitude.Magnitude)]);
        double strongest =
            all.Where((seen, n) => seen.Pole.Imaginary < 0 && !spurious[n])
                .Select(seen => seen.Amplitude.Magnitude)
                .DefaultIfEmpty()
                .Max();
        bool IsWeakAndGrowing(Sighting seen) =>
            seen.Pole.Imaginary >= 0 && seen.Amplitude.Magnitude < WeakAmplitude * strongest;
        HashSet<Sighting> dropped = [.. all.Where((seen, n) => spurious[n] || IsWeakAndGrowing(seen))];
        if (all.FirstOrDefault(seen => seen.Pole.Imaginary >= 0 && !dropped.Contains(seen)) is { } growing)
            throw file.Error(
                growing.Line,
                "this mode is strong and does not decay, so Harminv has not resolved it. "
                + "Run longer, or delete the line.");
        monitors.ForEach(monitor => monitor.RemoveAll(dropped.Contains));
        if (dropped.Count > 0)
            notes.Add(SpuriousModes.Note(dropped.Select(seen => seen.Line).Order()));
    }

    /// <summary>
    /// Each monitor fits its own pole. A mode's strongest sighting claims the nearest one at every monitor.
    /// </summary>
    private static List<Mode> Match(List<List<Sighting>> monitors)
    {
        var modes = new List<Mode>();
        var claimed = new HashSet<Sighting>();
        foreach (Sighting lead in
            monitors.SelectMany(monitor => monitor).OrderByDescending(seen => seen.Amplitude.Magnitude))
        {
            if (claimed.Contains(lead))
                continue;
            double reach = -lead.Pole.Imaginary + FrequencyScatter * Math.Abs(lead.Pole.Real);
            double Distance(Sighting seen) => (seen.Pole - lead.Pole).Magnitude;
            bool IsFree(Sighting seen) => Distance(seen) <= reach && !claimed.Contains(seen);
            Sighting?[] sightings = [.. monitors.Select(monitor => monitor.Where(IsFree).MinBy(Distance))];
            claimed.UnionWith(sightings.OfType<Sighting>());
            modes.Add(new Mode(lead, [.. sightings.Select(seen => seen?.Amplitude ?? 0)]));
        }

        return [.. modes.OrderBy(mode => mode.Lead.Pole.Real)];
    }

    /// <summary>
    /// A real field also rings at −f, with the conjugate amplitude, and Meep may print that one. A symmetric device
    /// shows it, as its amplitudes are equal or opposite; in any other, nothing does.
    /// </summary>
    private static Diagnostic[] MendRealFields(List<Mode> modes)
    {
        static bool IsSign(Complex ratio) => Math.Min((ratio - 1).Magnitude, (ratio + 1).Magnitude) <= AmplitudeError;

        SortedSet<int> mended = [], doubtful = [];
        foreach ((Sighting lead, Complex[] couplings) in modes)
        {
            foreach (int port in Enumerable.Range(0, couplings.Length)
                .Where(port => couplings[port] != 0 && couplings[port] != lead.Amplitude))
            {
                Complex asPrinted = couplings[port] / lead.Amplitude;
                Complex conjugated = Complex.Conjugate(couplings[port]) / lead.Amplitude;
                bool differ = (asPrinted - conjugated).Magnitude > 4 * AmplitudeError;
                if (differ && IsSign(conjugated) && !IsSign(asPrinted))
                {
                    couplings[port] = Complex.Conjugate(couplings[port]);
                    mended.Add(lead.Line);
                }
                else if (!IsSign(asPrinted) || (differ && IsSign(conjugated)))
                {
                    doubtful.Add(lead.Line);
                }
            }
        }

        const string Cause = "With real fields Meep may print the amplitude of the mode at −f, which is the conjugate.";
        var warnings = new List<Diagnostic>();
        if (mended.Count > 0)
            warnings.Add(new(
                Doubt.MeepRealFields,
                $"{Cause} The mode on line {UserText.Few(mended)} looks so, "
                + $"and is mended as if the device were symmetric. {ComplexFields}"));
        if (doubtful.Count > 0)
            warnings.Add(new(
                Doubt.MeepRealFields,
                $"{Cause} The log does not say that the fields are complex, "
                + $"so the couplings on line {UserText.Few(doubtful)} may be wrong. {ComplexFields}"));
        return [.. warnings];
    }

    private sealed record Mode(Sighting Lead, Complex[] Couplings);
}
