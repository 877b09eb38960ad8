using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>The output folder of a Palace eigenmode run with resistive lumped ports, in exp(+jωt).</summary>
/// <remarks>
/// A coupling is V/√R. The folder does not hold R, but a port's rate |κ| is proportional to |V|²/R, so √|κ| with the phase of V is
/// the same up to each mode's scale. The lossless decay is the ports' share Σ|κ|/2, and Im f is the lossy one.
/// </remarks>
internal static partial class PalaceFolder
{
    public static ModeTable Read(string folder)
    {
        DelimitedTable eigenvalues = Open(folder, "eig.csv"), voltages = Open(folder, "port-V.csv"), rates = Open(folder, "port-Q.csv");
        (string Port, int Column)[] ports =
        [
            .. rates
                .Headings.Select((heading, column) => (Port: RateHeading().Match(heading.Text).Groups[1].Value, Column: column))
                .Where(port => port.Port.Length > 0),
        ];
        if (ports.Length == 0)
            throw rates.File.Error(rates.HeaderLine, "there is no κ_ext column, so the run has no resistive port.");
        (int real, int imaginary) = (Column(eigenvalues, "Re{f}"), Column(eigenvalues, "Im{f}"));
        string? unit = eigenvalues.Headings[real].Unit;
        if (ports.Any(port => rates.Headings[port.Column].Unit != unit))
            throw rates.File.Error(rates.HeaderLine, "the rates are not in the unit of the eigenfrequencies.");
        (int Real, int Imaginary)[] parts =
        [
            .. ports.Select(port => (Column(voltages, $"Re{{V[{port.Port}]}}"), Column(voltages, $"Im{{V[{port.Port}]}}"))),
        ];

        List<Complex> poles = [], lossy = [], couplings = [];
        foreach ((int n, Row row) in eigenvalues.Rows.Index())
        {
            Row Matching(DelimitedTable table) => n < table.Rows.Count && table.Real(table.Rows[n], 0) == eigenvalues.Real(row, 0)
                ? table.Rows[n]
                : throw table.File.Error(0, Invariant($"its rows do not match those of eig.csv, from mode {n + 1} on."));
            (Row rate, Row voltage) = (Matching(rates), Matching(voltages));
            double[] kappa = [.. ports.Select(port => Math.Abs(rates.Real(rate, port.Column)))];
            poles.Add(new(eigenvalues.Real(row, real), -kappa.Sum() / 2));
            lossy.Add(new(eigenvalues.Real(row, real), -eigenvalues.Real(row, imaginary)));
            couplings.AddRange(
                parts.Select(
                    (part, p) =>
                        Complex.FromPolarCoordinates(
                            Math.Sqrt(kappa[p]),
                            -Math.Atan2(voltages.Real(voltage, part.Imaginary), voltages.Real(voltage, part.Real)))));
        }

        ModeSet modes = ModeTable.BuildModes(
            eigenvalues.File,
            eigenvalues.Rows.ConvertAll(row => row.Line),
            [.. poles],
            [.. couplings],
            ports.Length,
            new() { LossyPoles = lossy.ToArray() });
        string note =
            $"Palace's exp(+jωt) is conjugated to exp(−iωt). The ports are its resistive ports {string.Join(", ", ports.Select(port => port.Port))}; "
            + "their rates give the lossless decays, and Im f the lossy ones.";
        return new ModeTable(modes)
        {
            Unit = unit,
            Notes = [note, .. modes.Notes],
            Warnings = ModeTable.BackgroundWarnings(modes, "Palace"),
        };
    }

    private static DelimitedTable Open(string folder, string name)
    {
        if (!File.Exists(Path.Join(folder, name)))
            throw new InputException(
                folder,
                0,
                $"a folder is read as Palace eigenmode output, which needs eig.csv, port-V.csv and port-Q.csv; {name} is missing.");
        var file = TextFile.Open(Path.Join(folder, name));
        var table = new DelimitedTable(
            file,
            Dialect.Detect(file, heading => heading.Name == "m") ?? throw file.Error(1, "there is no column m."),
            ModeSet.MaxModes);
        return table.Rows.Count > 0 ? table : throw file.Error(table.HeaderLine, "there are no modes under this header.");
    }

    private static int Column(DelimitedTable table, string start) =>
        Array.FindIndex(table.Headings, heading => heading.Text.StartsWith(start, StringComparison.Ordinal)) is >= 0 and int column
            ? column
            : throw table.File.Error(table.HeaderLine, $"there is no column {start}.");

    [GeneratedRegex(@"^κ_ext\[([0-9]{1,9})\]")]
    private static partial Regex RateHeading();
}
