using System.Text.Json.Nodes;

namespace QnmFast.Tests;

public class FamilyCommandTests : Workspace
{
    private const string Notch = "data/families/notch.json --from 1500nm --to 1600nm --harmonics 9";

    private const string Film = """
        {"parameters": {"t": 1, "n": 2}, "layers": [{"thickness": "=t", "index": "=n"}]}
        """;

    private static Complex[] Entries(double[][] rows, int skip) =>
        [.. rows.SelectMany(row => row[skip..].Chunk(2).Select(parts => new Complex(parts[0], parts[1])))];

    [Fact]
    public void AMapHasItsRowsInOrderAndIsTheDirectSolution()
    {
        Outcome map = Command(
            $"map {Notch} --vary angle=2:1:2 --vary depth=50nm:0.06um:3 --points 11 --plot", PathOf("map.png"));
        Says(map.Messages, "direct solves");
        Assert.StartsWith("angle,depth,wavelength (nm),s11_re", map.Output, StringComparison.Ordinal);
        double[][] rows = Data.Rows(map.Output);
        double[][] places = [[2, 50, 1500], [2, 50, 1510], [2, 55, 1500], [1, 55, 1500]];
        Assert.Equal(places, [rows[0][..3], rows[1][..3], rows[11][..3], rows[44][..3]]);
        string direct = Command($"simulate {Notch} --points 11 --set angle=1 --set depth=55").Output;
        Near(Entries(Data.Rows(direct), 1), Entries(rows[44..55], 3), 1e-4);
        Assert.True(new FileInfo(PathOf("map.png")).Length > 10_000);
    }

    [Fact]
    public void ASavedFamilyServesSweepModesAndTrack()
    {
        string family = PathOf("family.json");
        Command($"family {Notch} --vary angle=0:3 -o", family);
        string direct = Command($"simulate {Notch} --points 21 --set angle=1").Output;
        string swept = Command("sweep --from 1500nm --to 1600nm --points 21 --set angle=1", family).Output;
        Near(Entries(Data.Rows(direct), 1), Entries(Data.Rows(swept), 1), 1e-4);

        Command($"modes {Notch} --set angle=1 -o", PathOf("direct.csv"));
        Command("modes --from 1500nm --to 1600nm --set angle=1", family, "-o", PathOf("modes.csv"));
        Complex[] poles = ModeTable.Read(PathOf("direct.csv")).Modes.Resonances();
        double slack = -0.01 * poles.Max(pole => pole.Imaginary);
        Near(poles, ModeTable.Read(PathOf("modes.csv")).Modes.Resonances(), slack);

        string track =
            Command("track --from 1500nm --to 1600nm --vary angle=1:0:3", family, "--plot", PathOf("q.svg")).Output;
        string[][] rows = [.. track.Split('\n')[1..^1].Select(line => line.Split(','))];
        static Complex Pole(string[] row) => new(double.Parse(row[2], null), -double.Parse(row[3], null));
        Near(poles, [.. rows[..2].Select(Pole)], slack);
        Assert.Equal(["1", "2", "1", "2", "1", "2"], rows.Select(row => row[1]));
        Assert.Single(rows, row => row[4] == "inf");

        Refuse("angle is 4, and the family holds from 0 to 3", "sweep", family, "--set", "angle=4");
        Refuse("The family holds from 1500 to 1600 nm", "sweep", family, "--from", "1400nm", "--to", "1600nm");
        Refuse("no parameter \"depth\"", "map", family, "--vary", "depth=1:2:3");
        Refuse("needs the structure", "simulate", family, "--to", "1");
        string later = File.ReadAllText(family).Replace("\"family\": 1", "\"family\": 2", StringComparison.Ordinal);
        Refuse("a later one wrote", "sweep", Save("new.json", later));
    }

    [Fact]
    public void AnotherSolverIsDrivenByFiles()
    {
        Structure film = StructureFile.Parse(Film);
        string data = PathOf("data.csv"), family = PathOf("family.json");
        List<string> rows = [];
        string[] ask = [data, "-o", family];
        while (Command("family --vary t=0.8:1.2 --from 0.2 --to 0.6 --next 20", ask).Output is { Length: > 0 } next)
        {
            foreach (double[] point in Data.Rows("t,frequency\n" + next))
            {
                var s = new Complex[4];
                new DirectSolver(film.With(("t", point[0])), 1).Sweep([point[1]], s);
                double[] cells = [.. point, .. s.SelectMany(z => new[] { z.Real, z.Imaginary })];
                rows.Insert(rows.Count / 2, string.Join(',', cells));
            }

            File.WriteAllLines(data, ["t,frequency,s11_re,s11_im,s12_re,s12_im,s21_re,s21_im,s22_re,s22_im", .. rows]);
            AtMost(240, rows.Count);
        }

        string direct = Command("simulate --from 0.2 --to 0.6 --points 41 --set t=0.83", Save("film.json", Film)).Output;
        string swept = Command("sweep --points 41 --set t=0.83", family).Output;
        Near(Entries(Data.Rows(direct), 1), Entries(Data.Rows(swept), 1), 1e-4);
    }

    [Fact]
    public void AMapsOwnFileGivesAFamilyAndACoarseOneAWarning()
    {
        string film = Save("film.json", Film), data = PathOf("map.csv");
        foreach ((int steps, int warnings) in new[] { (21, 0), (4, 1) })
        {
            Command($"map --vary t=0.8:1.2:{steps} --from 0.2 --to 0.6 --points 31 --accuracy 1e-6", film, "-o", data);
            Assert.Equal(warnings, Command("family --vary t=0.8:1.2", data).Warnings.Length);
        }
    }

    [Fact]
    public void AStudyOnAFamilyIsTheDirectOneAndItsShardsShareIt()
    {
        Save("film.json", Film);
        string Study(string method) => Save($"{method}.json", $$"""
            {"structure": "film.json", "method": "{{method}}",
             "grid": {"from": 0.2, "to": 0.6, "points": 41}, "samples": 60,
             "vary": [{"parameter": "t", "sigma": 0.03}, {"parameter": "n", "within": 0.02}],
             "measure": [{"name": "f", "resonance": {"near": 0.52}, "quantity": "frequency"},
                         {"name": "q", "resonance": {"near": 0.52}, "quantity": "q"},
                         {"name": "phase", "at": 0.35, "quantity": "phase"},
                         {"name": "delay", "at": 0.6, "quantity": "delay"},
                         {"name": "mean", "average": {"from": 0.3, "to": 0.4}, "at_least": 0.7}]}
            """);
        static double[] Numbers(string line) => [.. line.Split(',')[..8].Select(cell => double.Parse(cell, null))];
        double[][] Rows(string name) => [.. File.ReadLines(PathOf(name)).Skip(1).Select(Numbers)];
        Succeed("study", Study("direct"), "-o", PathOf("direct.csv"));
        Succeed("study", Study("family"), "-o", PathOf("quick.csv"), "--shard", "2/2");
        DateTime saved = File.GetLastWriteTimeUtc(PathOf("quick.family.json"));
        Succeed("study", Study("family"), "-o", PathOf("quick.csv"), "--shard", "1/2");
        string summary = Succeed("study", Study("family"), "-o", PathOf("quick.csv"), "--merge");
        Assert.Equal(saved, File.GetLastWriteTimeUtc(PathOf("quick.family.json")));

        foreach ((double[] direct, double[] quick) in Rows("direct.csv").Zip(Rows("quick.csv")))
        {
            Near([.. direct.Select(x => (Complex)x)], [.. quick.Select(x => (Complex)x)], 1e-2);
            (double t, double n) = (quick[1], quick[2]);
            Near(1 / (n * t), quick[3], 1e-4);
            Near(Math.PI / Math.Log((n + 1) / (n - 1)), quick[4], 1e-2);
        }

        // The thickness moves the line five times as far as the index does.
        JsonNode spread = JsonNode.Parse(summary)!["spread"]!;
        Assert.InRange((double)spread["t"]!, 0.9, 1);
        AtMost(0.3, (double)spread["n"]!);
        AtMost(24, summary.Count(c => c == '\n'));
    }
}
