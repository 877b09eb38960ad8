using System.Globalization;
using System.Text.Json.Nodes;

namespace QnmFast.Tests;

public class MeasuredCommandTests : Workspace
{
    private static readonly double[] Narrow = FrequencyGrid.Uniform(3.996, 4.004, 201);

    /// <summary>A reflection of loaded Q 4000, internal Q 5000 and coupling Q 20,000, behind 30 ns of cable.</summary>
    private static readonly Complex[] Reflection =
        Array.ConvertAll(Narrow, f => 0.8 * Networks.Delay(f + 0.01, 30) * (1 - 0.4 / new Complex(1, -2000 * (f - 4))))
            .Noisy(new(1), 1e-3);

    [Theory]
    [InlineData("% a cavity\n% FREQ   S11\n% GHz    Re.    Im.   Mg.   Ph.\n", "{0} {1} {2} 1 0", -1, "GHz")]
    [InlineData("", "{0},{1},{2}", -1, null)]
    [InlineData("Frequency (GHz);Real;Imaginary\n", "{0};{1};{2}", 1, "GHz")]
    [InlineData("# convention: engineering\nfreq\tI\tQ\n", "{0}\t{1}\t{2}", -1, null)]
    public void ALoneTraceGivesItsQ(string header, string row, int sign, string? unit)
    {
        string Row(double f, Complex s) =>
            string.Format(CultureInfo.InvariantCulture, row, f, s.Real, sign * s.Imaginary);
        string trace = Save("trace.txt", header + string.Join('\n', Narrow.Zip(Reflection, Row)));
        Outcome outcome = Run("fit", trace, "-o", PathOf("modes.csv"), "--report", PathOf("q.json"));
        Assert.DoesNotContain("warning", outcome.Messages, StringComparison.Ordinal);
        Assert.Contains("in reflection", outcome.Messages, StringComparison.Ordinal);

        JsonNode line = Assert.Single(JsonNode.Parse(File.ReadAllText(PathOf("q.json")))!["resonances"]!.AsArray())!;
        Expect.Near(4000, (double)line["loaded_q"]!, 3 * (double)line["loaded_q_error"]!);
        Assert.False((bool)line["overlaps"]!);
        Expect.Near(5000, (double)line["internal_q"]!, 50);
        Expect.Near(20_000, (double)line["coupling_q"]!, 200);
        var table = ModeTable.Read(PathOf("modes.csv"));
        Assert.Equal((unit, 1), (table.Unit, table.Modes.Background.Count(false)));
        Expect.AtMost(1.1e-3, table.Modes.Sweep(Narrow).RmsFrom(Reflection));
    }

    [Fact]
    public void ThePortQOfOverlappingLinesIsCalledRough()
    {
        string messages = Run("fit", Data.PathOf("filter.s2p"), "-o", PathOf("modes.csv")).Messages;
        Assert.Contains("only roughly, since lines overlap", messages, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("freq phase dB\n")]
    [InlineData("% Hz  phase  mag\n")]
    [InlineData("frequency,im,re\n")]
    public void ColumnsInAnotherFormAreNotTakenForRealAndImaginary(string header) =>
        Refuse(
            "_re",
            "fit",
            Save("trace.txt", header + string.Join('\n', Narrow.Select(f => Invariant($"{f},-3,40")))));

    [Theory]
    [InlineData(",0.5,0.1")]
    [InlineData("３,0.5,0.1")]
    public void AFaultyFirstRowIsNotTakenForATitle(string row) =>
        Refuse(
            "line 2",
            "fit",
            Save("trace.txt", $"f,re,im\n{row}\n" + string.Join('\n', Narrow.Select(f => Invariant($"{f},0.5,0.1")))));

    [Fact]
    public void AFittedTouchstoneFileIsAnOrdinaryTable()
    {
        double[] f = FrequencyGrid.Uniform(0.7, 1.4, 301);
        static string Row(double frequency, Complex[] s) =>
            Invariant($"{frequency} ") + string.Join(' ', s.Select(z => Invariant($"{z.Real} {-z.Imaginary}")));
        string data =
            Save(
                "filter.s2p",
                "# GHz S RI R 75\n" + string.Join('\n', f.Zip(Networks.BandPass(f).Noisy(new(2), 1e-3).Chunk(4), Row)));
        string table = PathOf("modes.csv");
        Succeed("fit", data, "-o", table, "--plot", PathOf("fit.svg"));
        Assert.Contains("residual", File.ReadAllText(PathOf("fit.svg")), StringComparison.Ordinal);

        Expect.AtMost(
            1e-3 / 3,
            Data.ParseSpectrum(Succeed("sweep", table, "--points", "301")).S.RmsFrom(Networks.BandPass(f)));
        JsonNode passivity = JsonNode.Parse(Succeed("check", table, "--json"))!["passivity"]!;
        Assert.Equal(
            (true, true),
            ((bool)passivity["ok"]!, $"{passivity["message"]}".Contains("eigenvalue", StringComparison.Ordinal)));
        Assert.Contains("on 75, 75 ohms", Succeed("spice", table), StringComparison.Ordinal);
        Assert.All((string[])["zeros", "impulse", "state-space"], command => Assert.NotEmpty(Succeed(command, table)));
        Assert.Contains("s21,", Succeed("compare", table, data), StringComparison.Ordinal);
    }

    [Fact]
    public void BadDataAndOptionsAreRefused()
    {
        string Trace(IEnumerable<double> frequencies) =>
            Save("trace.txt", string.Join('\n', frequencies.Select((f, i) => Invariant($"{f} 0.{i} 0.5"))));
        Refuse("too few points", "fit", Trace([1, 2]));
        Refuse("repeat the frequency 4 with different values", "fit", Trace([.. Narrow, 4]));
        Refuse("from 1 to 400", "fit", Trace(Narrow), "--order", "1000");
        Refuse("give only one", "fit", Trace(Narrow), "--order", "4", "--next", "2");
    }
}
