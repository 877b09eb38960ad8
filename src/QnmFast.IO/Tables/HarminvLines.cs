using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>A mode as one Harminv monitor saw it.</summary>
internal sealed record Sighting(int Line, Complex Pole, Complex Amplitude);

/// <summary>Picks one run of one simulation out of a Meep log, and lists what each of its monitors saw.</summary>
internal static partial class HarminvLines
{
    public static bool AreIn(TextFile file) => file.Lines.Exists(HarminvLine().IsMatch);

    /// <summary>Each monitor prints a heading and its modes.</summary>
    public static (List<List<Sighting>> Monitors, bool HasComplexFields) Read(
        TextFile file,
        IReadOnlyDictionary<string, string> select)
    {
        Simulation simulation = Choose(file, Simulations(file), select.GetValueOrDefault("simulation"));
        string? chosenRun = select.GetValueOrDefault("run"), run = chosenRun;
        var monitors = new List<List<Sighting>>();
        foreach ((int line, Match match) in
            simulation.Lines.Where(each => chosenRun is null || each.Match.Groups["run"].Value == chosenRun))
        {
            run ??= match.Groups["run"].Value;
            if (run != match.Groups["run"].Value)
                throw file.Error(
                    line,
                    "the log holds several runs, whose amplitudes cannot be compared. "
                    + $"Pick one with --select run={run}.");
            string[] cells = match.Groups["cells"].Value.Split(',', StringSplitOptions.TrimEntries);
            if (cells[0] == "frequency")
                monitors.Add([]);
            else if (monitors.Count > 0 && Parse(line, cells) is { } sighting)
                monitors[^1].Add(sighting);
            else
                throw file.Error(
                    line,
                    "a Harminv line needs its heading above it, and the numbers frequency, imag. freq., Q, |amp|, "
                    + "amplitude.");
        }

        return (monitors, simulation.HasComplexFields);
    }

    private static Sighting? Parse(int line, string[] cells) =>
        cells.Length >= 5
        && NumberText.TryParseReal(cells[0], out double frequency)
        && NumberText.TryParseReal(cells[1], out double imaginary)
        && NumberText.TryParse(cells[4], out Complex amplitude)
            ? new Sighting(line, new(frequency, imaginary), amplitude)
            : null;

    /// <summary>
    /// A simulation starts where Meep builds a structure, or where a run that has finished speaks again.
    /// </summary>
    private static List<Simulation> Simulations(TextFile file)
    {
        List<Simulation> simulations = [new()];
        foreach ((int index, string text) in file.Lines.Index())
        {
            Match harminv = HarminvLine().Match(text);
            if (text.Contains("Initializing structure", StringComparison.Ordinal))
                simulations.Add(new());
            else if (text.Contains("using complex fields", StringComparison.Ordinal))
                simulations[^1].HasComplexFields = true;
            else if (Finished().Match(text) is { Success: true } finished)
                simulations[^1].FinishedRuns.Add(finished.Groups["run"].Value);
            else if (harminv.Success && simulations[^1].FinishedRuns.Contains(harminv.Groups["run"].Value))
                simulations.Add(new());
            if (harminv.Success)
                simulations[^1].Lines.Add((index + 1, harminv));
        }

        return simulations.FindAll(simulation => simulation.Lines.Count > 0);
    }

    private static Simulation Choose(TextFile file, List<Simulation> simulations, string? choice)
    {
        if (choice is null && simulations.Count == 1)
            return simulations[0];
        if (int.TryParse(choice, CultureInfo.InvariantCulture, out int number)
            && number >= 1
            && number <= simulations.Count)
            return simulations[number - 1];
        throw file.Error(
            simulations[Math.Min(1, simulations.Count - 1)].Lines[0].Line,
            Invariant($"the log holds {simulations.Count} simulation(s). ")
                + "Pick one with --select simulation=N, counted from 1.");
    }

    [GeneratedRegex(@"^\s{0,20}harminv(?<run>[0-9]{1,9}):,(?<cells>.*)$")]
    private static partial Regex HarminvLine();

    [GeneratedRegex(@"^\s{0,20}run (?<run>[0-9]{1,9}) finished")]
    private static partial Regex Finished();

    private sealed class Simulation
    {
        public List<(int Line, Match Match)> Lines { get; } = [];

        public HashSet<string> FinishedRuns { get; } = [];

        public bool HasComplexFields { get; set; }
    }
}
