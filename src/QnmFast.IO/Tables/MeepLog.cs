using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>
/// A Meep log with one Harminv per port, in exp(−iωt). Each prints a heading and its modes; their order numbers the ports.
/// </summary>
internal static partial class MeepLog
{
    public static bool Recognizes(TextFile file) => file.Lines.Exists(HarminvLine().IsMatch);

    public static ModeTable Read(TextFile file, TableOptions options)
    {
        List<List<Found>> monitors = Monitors(file, options.Select.GetValueOrDefault("run"));
        if (monitors.Count > ModeSet.MaxPorts || monitors.Sum(monitor => monitor.Count) is 0 or > ModeSet.MaxModes)
            throw file.Error(
                0,
                Invariant($"the log must hold from 1 to {ModeSet.MaxModes} Harminv modes, at up to {ModeSet.MaxPorts} monitors."));

        // Each monitor fits its own pole. The strongest sighting of a mode stands for it, and claims the nearest at each other monitor.
        List<string> notes = [Invariant($"The log's {monitors.Count} Harminv monitor(s) are taken as the ports, in order, in exp(−iωt).")];
        var modes = new List<(Found Lead, Complex[] Couplings)>();
        foreach (
            Found lead in monitors
                .SelectMany(monitor => monitor)
                .OrderByDescending(found => found.Amplitude.Magnitude)
                .ToArray()
                .Where(found => !found.IsClaimed))
        {
            double reach = -lead.Pole.Imaginary + 1e-5 * Math.Abs(lead.Pole.Real);
            Found?[] sightings =
            [
                .. monitors.Select(monitor =>
                    monitor
                        .Where(found => !found.IsClaimed && (found.Pole - lead.Pole).Magnitude <= reach)
                        .MinBy(found => (found.Pole - lead.Pole).Magnitude)),
            ];
            foreach (Found sighting in sightings.OfType<Found>())
                sighting.IsClaimed = true;
            if (Array.IndexOf(sightings, null) is >= 0 and int port)
                notes.Add(
                    Invariant(
                        $"Monitor {port + 1} did not find the mode on line {lead.Line}, so that coupling is taken as zero. If it should have, run longer."));
            modes.Add((lead, [.. sightings.Select(sighting => sighting?.Amplitude ?? 0)]));
        }

        modes = [.. modes.OrderBy(mode => mode.Lead.Pole.Real)];
        ModeSet set = ModeTable.BuildModes(
            file,
            modes.ConvertAll(mode => mode.Lead.Line),
            [.. modes.Select(mode => mode.Lead.Pole)],
            [.. modes.SelectMany(mode => mode.Couplings)],
            monitors.Count,
            new());
        return new ModeTable(set)
        {
            Unit = options.Unit ?? StructureFile.Unit,
            Notes = [.. notes, .. set.Notes],
            Warnings = ModeTable.BackgroundWarnings(set, "Harminv, which by default drops modes under Q = 50,"),
        };
    }

    private static List<List<Found>> Monitors(TextFile file, string? chosenRun)
    {
        var monitors = new List<List<Found>>();
        string? run = chosenRun;
        for (int line = 1; line <= file.Lines.Count; line++)
        {
            if (
                HarminvLine().Match(file.Lines[line - 1]) is not { Success: true } match
                || (chosenRun is not null && match.Groups["run"].Value != chosenRun))
                continue;
            if ((run ??= match.Groups["run"].Value) != match.Groups["run"].Value)
                throw file.Error(
                    line,
                    $"the log holds several runs, whose amplitudes cannot be compared. Pick one with --select run={run}.");
            string[] cells = match.Groups["cells"].Value.Split(',', StringSplitOptions.TrimEntries);
            if (cells[0] == "frequency")
            {
                monitors.Add([]);
                continue;
            }

            if (monitors.Count == 0 || cells.Length < 5 || !NumberText.TryParseReal(cells[0], out double frequency)
                || !NumberText.TryParseReal(cells[1], out double imaginary) || !NumberText.TryParse(cells[4], out Complex amplitude))
            {
                throw file.Error(
                    line,
                    "a Harminv line needs its heading above it, and the numbers frequency, imag. freq., Q, |amp|, amplitude.");
            }

            monitors[^1].Add(imaginary < 0
                ? new Found(line, new(frequency, imaginary), amplitude)
                : throw file.Error(line, "this mode does not decay, so Harminv has not resolved it. Run longer, or delete the line."));
        }

        return monitors;
    }

    [GeneratedRegex(@"^\s{0,20}harminv(?<run>[0-9]{1,9}):,(?<cells>.*)$")]
    private static partial Regex HarminvLine();

    private sealed record Found(int Line, Complex Pole, Complex Amplitude)
    {
        public bool IsClaimed { get; set; }
    }
}
