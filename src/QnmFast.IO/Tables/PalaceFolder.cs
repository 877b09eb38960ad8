using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>The output folder of a Palace eigenmode run with resistive lumped ports, in exp(+jωt).</summary>
/// <remarks>
/// A coupling is V/√R. The folder does not hold R, but a port's rate |κ| is proportional to |V|²/R, so √|κ| with the
/// phase of V is the same up to each mode's scale.
/// The lossless decay is the ports' share Σ|κ|/2, and Im f is the lossy one.
/// </remarks>
internal static partial class PalaceFolder
{
    /// <summary>What a discretization may put between a port's rate and the decay that it causes.</summary>
    private const double Slack = 1.02;

    private static readonly string[] Names = ["eig.csv", "port-V.csv", "port-Q.csv"];

    /// <summary>
    /// The folder that a path stands for: itself, or that of its <c>eig.csv</c>. Null for any other file.
    /// </summary>
    public static string? Of(string path)
    {
        string physical = PhysicalPath.ToOpen(path);
        if (Directory.Exists(physical))
            return physical;
        bool isList =
            Path.GetFileName(physical) == Names[0] && File.Exists(Path.Join(Path.GetDirectoryName(physical), Names[1]));
        return isList ? Path.GetDirectoryName(Path.GetFullPath(physical)) : null;
    }

    /// <summary>Every file that is read for an input.</summary>
    public static IEnumerable<string> FilesOf(string path) =>
        Of(path) is { } folder ? Names.Select(name => Path.Join(folder, name)) : [path];

    public static ModeTable Read(string folder)
    {
        DelimitedTable eigenvalues = Open(folder, Names[0]);
        DelimitedTable voltages = Open(folder, Names[1]);
        DelimitedTable rates = Open(folder, Names[2]);
        static string PortOf(Heading heading) => RateHeading().Match(heading.Text).Groups[1].Value;
        string[] ports = [.. rates.Headings.Select(PortOf).Where(port => port.Length > 0)];
        if (ports.Length == 0)
            throw rates.File.Error(rates.HeaderLine, "there is no κ_ext column, so the run has no resistive port.");
        List<Mode> modes = Modes(eigenvalues, voltages, rates, ports);
        List<Diagnostic> notes = [];
        notes.Add(
            Remark.Converted,
            $"Palace's exp(+jωt) is conjugated to exp(−iωt). The ports are its resistive ports "
            + $"{string.Join(", ", ports)}; their rates give the lossless decays, and Im f the lossy ones.");

        bool[] spurious = SpuriousModes.Find(
            [.. modes.Select(mode => mode.Pole)], [.. modes.Select(mode => Math.Sqrt(mode.Rates.Sum()))]);
        if (spurious.Contains(true))
            notes.Add(SpuriousModes.Note(modes.Where((_, n) => spurious[n]).Select(mode => mode.Line)));
        modes = [.. modes.Where((_, n) => !spurious[n])];
        if (modes.Find(mode => mode.Pole.Imaginary > 0) is { } growing)
            throw eigenvalues.File.Error(growing.Line, "this mode grows, and is too strong to be dropped as spurious.");

        // Palace reports a rate for an inactive port too, but leaves its damping out of Im f.
        int[] inactive =
            [.. Enumerable.Range(0, ports.Length).Where(p => modes.Exists(mode => mode.Exceeds(mode.Rates[p])))];
        Complex Loaded(Mode mode) => mode.Pole - new Complex(0, inactive.Sum(p => mode.Rates[p]) / 2);
        var warnings = new List<Diagnostic>();
        if (inactive.Length > 0)
        {
            warnings.Add(new(
                Doubt.PalaceInactivePort,
                $"The rate of port {UserText.Few(inactive.Select(p => ports[p]))} exceeds a mode's whole decay, "
                + $"so the port was inactive in Palace. "
                + $"Its damping is added to Im f, which holds only if it is weak; "
                + $"set \"Active\": true and solve again."));
        }
        else if (modes.Find(mode => mode.Exceeds(mode.Rates.Sum())) is { } overdrawn)
        {
            warnings.Add(new(
                Doubt.PalaceInactivePort,
                $"On line {overdrawn.Line} of eig.csv the ports' rates add up to more than the whole decay; "
                + $"some port may be inactive."));
        }

        ModeSet set = ModeTable.BuildModes(
            eigenvalues.File,
            modes.ConvertAll(mode => mode.Line),
            [.. modes.Select(mode => new Complex(mode.Pole.Real, -mode.Rates.Sum() / 2))],
            [.. modes.SelectMany(mode => mode.Couplings)],
            ports.Length,
            new() { LossyPoles = modes.Select(Loaded).ToArray() });
        return new ModeTable(set)
        {
            Unit = eigenvalues.Headings[Column(eigenvalues, "Re{f}")].Unit,
            Notes = Diagnostic.AsLines([.. notes, .. Diagnostic.Of(set.Notes)]),
            Warnings = Diagnostic.AsLines([.. warnings, .. ModeTable.BackgroundWarnings(set, "Palace")]),
        };
    }

    private static List<Mode> Modes(
        DelimitedTable eigenvalues,
        DelimitedTable voltages,
        DelimitedTable rates,
        string[] ports)
    {
        int real = Column(eigenvalues, "Re{f}"), imaginary = Column(eigenvalues, "Im{f}");
        int[] rateColumns = [.. ports.Select(port => Column(rates, $"κ_ext[{port}]"))];
        if (rateColumns.Any(column => rates.Headings[column].Unit != eigenvalues.Headings[real].Unit))
            throw rates.File.Error(rates.HeaderLine, "the rates are not in the unit of the eigenfrequencies.");
        Field[] fields =
        [
            .. ports.Select(port =>
                new Field(Column(voltages, $"Re{{V[{port}]}}"), Column(voltages, $"Im{{V[{port}]}}"))),
        ];

        var modes = new List<Mode>();
        foreach ((int n, Row row) in eigenvalues.Rows.Index())
        {
            Row Matching(DelimitedTable table) => n < table.Rows.Count
                && table.Real(table.Rows[n], 0) == eigenvalues.Real(row, 0)
                ? table.Rows[n]
                : throw table.File.Error(
                    0, Invariant($"its rows do not match those of eig.csv, from mode {n + 1} on."));
            Row rate = Matching(rates), voltage = Matching(voltages);
            double[] kappa = [.. rateColumns.Select(column => Math.Abs(rates.Real(rate, column)))];
            double[] phases = [.. fields.Select(field => -field.Read(voltages, voltage).Phase)];
            Complex[] couplings = [.. kappa.Select(Math.Sqrt).Zip(phases, Complex.FromPolarCoordinates)];
            var pole = new Complex(eigenvalues.Real(row, real), -eigenvalues.Real(row, imaginary));
            modes.Add(new Mode(row.Line, pole, kappa, couplings));
        }

        return modes;
    }

    private static DelimitedTable Open(string folder, string name)
    {
        if (!File.Exists(Path.Join(folder, name)))
        {
            throw new InputException(
                folder,
                0,
                "a folder is read as Palace eigenmode output, which needs eig.csv, port-V.csv and port-Q.csv; "
                + $"{name} is missing.");
        }

        var file = TextFile.Open(Path.Join(folder, name));
        Dialect dialect =
            Dialect.Detect(file, heading => heading.Name == "m") ?? throw file.Error(1, "there is no column m.");
        DelimitedTable table = new DelimitedTable(file, dialect).Load(ModeSet.MaxModes);
        return table.Rows.Count > 0
            ? table
            : throw file.Error(table.HeaderLine, "there are no modes under this header.");
    }

    private static int Column(DelimitedTable table, string start) =>
        Array.FindIndex(
            table.Headings, heading => heading.Text.StartsWith(start, StringComparison.Ordinal)) is >= 0 and int column
            ? column
            : throw table.File.Error(table.HeaderLine, $"there is no column {start}.");

    [GeneratedRegex(@"^κ_ext\[([0-9]{1,9})\]")]
    private static partial Regex RateHeading();

    /// <summary>A row of eig.csv in exp(−iωt), with each port's |κ|.</summary>
    private sealed record Mode(int Line, Complex Pole, double[] Rates, Complex[] Couplings)
    {
        public bool Exceeds(double rate) => rate / 2 > -Pole.Imaginary * Slack;
    }
}
