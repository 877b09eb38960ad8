using System.Diagnostics;
using System.Globalization;

namespace QnmFast.Tests;

/// <summary>Subcircuits run in ngspice.</summary>
public class SpiceTests : Workspace
{
    private const string Simulator = "/usr/bin/ngspice";

    private static readonly TimeSpan Stalled = TimeSpan.FromMinutes(2);

    [Theory]
    [InlineData("metasurface")]
    [InlineData("four-port")]
    [InlineData("short-delays")]
    [InlineData("fitted")]
    [InlineData("amplifier")]
    public void TheAcAnalysisEqualsTheSweep(string device)
    {
        (ModeSet modes, double[] ohms) = Device(device);
        Write(modes, ohms);
        int ports = modes.Ports;
        for (int q = 0; q < ports; q++)
        {
            // A source of 2√R volts behind R sends in a wave of 1.
            string Load(int p) => Invariant($"R{p} n{p} {(p == q ? "source" : "0")} {ohms[p]}");
            double[][] rows = Simulate(
                ports,
                [
                    Invariant($"V1 source 0 DC 0 AC {2 * Math.Sqrt(ohms[q])}"),
                    .. Enumerable.Range(0, ports).Select(Load),
                ],
                "ac lin 161 0.1e9 1.7e9");
            Complex[] s = modes.Sweep([.. rows.Select(row => row[0] / 1e9)]);
            Complex Wave(double[] row, int p) =>
                new Complex(row[3 * p + 1], -row[3 * p + 2]) / Math.Sqrt(ohms[p]) - (p == q ? 1 : 0);
            Expect.Near(
                [.. s.Where((_, i) => i % ports == q)],
                [.. rows.SelectMany(row => ohms.Select((_, p) => Wave(row, p)))],
                1e-8);
        }
    }

    [Theory]
    [InlineData("0.5", "1e5")]
    [InlineData("1e4", "0.1")]
    public void APulseBetweenMismatchedLoadsDiesAway(string first, string second)
    {
        (ModeSet modes, double[] ohms) = Device("fitted");
        Write(modes, ohms);
        double[][] rows = Simulate(
            2,
            [
                "V1 source 0 PULSE(0 1 0.1n 0.1n 0.1n 0.3n 1)",
                $"R0 n0 source {first}",
                $"R1 n1 0 {second}",
                "C1 n1 0 2p",
            ],
            "tran 0.02n 400n 0 0.02n");
        double Largest(Func<double, bool> when) =>
            Expect.Largest(rows.Where(row => when(row[0])).Select(row => Math.Abs(row[1]) + Math.Abs(row[3])));
        Expect.Near(400e-9, rows[^1][0], 1e-12);
        Expect.AtMost(5, Largest(_ => true));
        Expect.AtMost(0.9 * Largest(time => time < 50e-9), Largest(time => time > 350e-9));
    }

    public static TheoryData<string> Examples =>
    [
        "chebyshev.csv --unit-frequency 10GHz",
        "four-port.csv --unit-length 15mm",
        "grating.csv --unit-length 15mm",
        "metasurface.csv --unit-length 15mm",
        "two-slabs.json --unit-length 15mm --from 0.1 --to 0.6",
        "grating-lossy.json --unit-length 15mm --from 0.3 --to 0.5 --harmonics 9",
        "filter.s2p",
    ];

    [Theory]
    [MemberData(nameof(Examples))]
    public void TheCircuitOfAnExampleFinishesATransient(string example)
    {
        bool isData = example.EndsWith(".s2p", StringComparison.Ordinal);
        if (isData)
            Command($"fit data/{example} -o", PathOf("fitted.csv"));
        string[] output = ["--name", "dut", "-o", PathOf("dut.cir")];
        _ = isData ? Command("spice", [PathOf("fitted.csv"), .. output]) : Command($"spice data/{example}", output);

        int ports = example.StartsWith("four-port", StringComparison.Ordinal) ? 4 : 2;
        IEnumerable<string> loads = Enumerable.Range(1, ports - 1).Select(p => Invariant($"R{p} n{p} 0 50"));
        double[][] rows = Simulate(
            ports, ["V1 source 0 PULSE(0 2 0 20p 20p 100p 1)", "R0 n0 source 50", .. loads], "tran 2p 5n");
        Expect.Near(5e-9, rows[^1][0], 1e-15);
        Expect.AtMost(20_000, rows.Length);
    }

    [Fact]
    public void ATraceInTransmissionIsNoOnePort()
    {
        Command("fit data/cavity.txt --resonator notch -o", PathOf("notch.csv"));
        Refuse("one trace in transmission", "spice", PathOf("notch.csv"));
    }

    [Theory]
    [InlineData("GND")]
    [InlineData("a\n.include other")]
    [InlineData("a\n")]
    [InlineData("two words")]
    [InlineData("a;b")]
    [InlineData("")]
    public void ANameCannotLeaveItsLine(string name) =>
        Refuse(
            "no name for a subcircuit",
            "spice",
            Data.PathOf("metasurface.csv"),
            "--unit-frequency",
            "1GHz",
            "--name",
            name);

    [Fact]
    public void WhatNoCircuitCanBeIsRefused()
    {
        Refuse("Give the scale", "spice", Data.PathOf("metasurface.csv"));
        Refuse(
            "negative port delay", "spice", Data.PathOf("metasurface.csv"), "--unit-frequency", "1GHz", "--shift=-9,0");
        Refuse("mirror", "spice", Save("rotating.csv", "# unit: GHz\n# mirror: false\nfrequency,decay,d1\n1,0.1,1\n"));
    }

    [Fact]
    public void OnlyElementsOfEverySpiceAreUsed()
    {
        (ModeSet modes, double[] ohms) = Device("fitted");
        string[] lines = Write(modes, ohms).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal("*.CGRT", string.Concat(lines.Select(line => line[0]).Distinct().Order()));
        Assert.Equal([".subckt dut p1 p2", ".ends dut"], lines.Where(line => line[0] == '.'));
    }

    private static (ModeSet Modes, double[] Ohms) Device(string name)
    {
        double[] f = FrequencyGrid.Uniform(0.7, 1.4, 201);
        Complex[] Measured(Func<int, double, Complex> factor) =>
            [.. Networks.BandPass(f).Select((s, i) => s * factor(i % 4, f[i / 4]))];
        static Complex Cables(int entry, double frequency) =>
            0.99 * Networks.Delay(frequency, 2 + entry / 2 + entry % 2);
        return name switch
        {
            "metasurface" => (Data.Modes(name).WithPortDelays([0.3, 0]), [50, 50]),
            "short-delays" => (Data.Modes("metasurface").WithPortDelays([0.02, 1e-4]), [50, 75]),
            "four-port" => (Data.Modes(name), [50, 75, 10, 377]),
            "fitted" => (MeasuredFit.Of(f, Measured(Cables).Noisy(new(1), 1e-3), 2).Modes, [50, 75]),
            _ => (MeasuredFit.Of(f, Measured((e, _) => e is 2 ? 4 : 0.1), 2).Modes, [50, 50]),
        };
    }

    private string Write(ModeSet modes, double[] ohms)
    {
        using (FileStream file = File.Create(PathOf("modes.csv")))
            new ModeTable(modes) { Unit = "GHz", References = ohms }.Write(file);
        Succeed("spice", PathOf("modes.csv"), "--tune", "none", "--name", "dut", "-o", PathOf("dut.cir"));
        return File.ReadAllText(PathOf("dut.cir"));
    }

    /// <summary>Rows that hold, for each port, the frequency or time and then its voltage.</summary>
    private double[][] Simulate(int ports, string[] bench, string analysis)
    {
        Expect.Available(File.Exists(Simulator), "ngspice");
        string[] nodes = [.. Enumerable.Range(0, ports).Select(p => Invariant($"n{p}"))];
        string[] control =
        [
            ".control",
            "set numdgt=16",
            analysis,
            $"wrdata out.txt {string.Join(' ', nodes)}",
            "quit",
            ".endc",
            ".end",
        ];
        File.WriteAllLines(
            PathOf("bench.cir"),
            ["bench", ".include dut.cir", $"X1 {string.Join(' ', nodes)} dut", .. bench, .. control]);
        var start = new ProcessStartInfo(Simulator, ["-b", "-n", "bench.cir", "-o", "log.txt"])
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
        };
        using Process ngspice = Process.Start(start)!;
        Task<string> drained = ngspice.StandardOutput.ReadToEndAsync();
        if (!ngspice.WaitForExit(Stalled))
            ngspice.Kill();
        drained.Wait();
        ngspice.WaitForExit();
        Assert.True(ngspice.ExitCode == 0, File.ReadAllText(PathOf("log.txt")));
        static double[] Numbers(string line) =>
            Array.ConvertAll(
                line.Split(' ', StringSplitOptions.RemoveEmptyEntries),
                word => double.Parse(word, CultureInfo.InvariantCulture));
        return Array.ConvertAll(File.ReadAllLines(PathOf("out.txt")), Numbers);
    }
}
