namespace QnmFast.Tests;

/// <summary>Orders, layers and fields in the commands, and every kind of structure through its modes.</summary>
public class SolutionCommandTests : Workspace
{
    private const string Splitter = """
        {'period': 1.8, 'ambient': [1, 2.1], 'layers': [
         {'thickness': 0.6, 'segments': [{'width': 0.9, 'epsilon': 2.1}, {'width': 0.9, 'epsilon': 1}]}]}
        """;

    private const string Slide = """
        {'unit': 'nm', 'layers': [{'thickness': 50, 'index': 1.2247449},
         {'thickness': 1e6, 'index': 1.5, 'incoherent': true}]}
        """;

    public static TheoryData<string> Kinds =>
    [
        """
        {'lattice': [[1, 0], [0.5, 0.8660254037844386]], 'layers': [
         {'thickness': 0.4, 'epsilon': 6, 'shapes': [{'ellipse': [0.3, 0.2], 'epsilon': 1}]}]}
        """,
        """
        {'period': [1, 1], 'polarization': 'circular', 'layers': [
         {'thickness': 0.4, 'epsilon': 1, 'shapes': [{'polygon': [[0, 0], [0.6, 0], [0.1, 0.7]], 'epsilon': 6}]}]}
        """,
        "{'polarization': 'both', 'angle': 30, 'azimuth': 20, 'layers': [{'thickness': 0.4, 'index': [2, 2.4, 3]}]}",
        "{'angle': 20, 'polarization': 'TM', 'layers': [{'thickness': 0.4, 'index': [2, 2.4, 3]}]}",
        """
        {'period': [1, 1], 'polarization': 'x', 'layers': [{'thickness': 0.4, 'epsilon': 3},
         {'sheet': 'patches', 'resistance': 20, 'shapes': [{'rectangle': [0.7, 0.3]}]},
         {'thickness': 0.1, 'epsilon': 2}]}
        """,
    ];

    [Theory]
    [InlineData("simulate")]
    [InlineData("sweep")]
    public void OrdersHaveARowEachAndAddUp(string command)
    {
        Outcome outcome = Command($"{command} --from 1 --to 1 --points 1 --quantity orders", Json(Splitter));
        string[][] rows = Cells(outcome.Output);
        Assert.Empty(outcome.Warnings);
        Assert.Equal(["frequency", "input", "side", "m", "n", "power"], rows[0]);
        string[][] first = [.. rows.Where(row => row[1] == "1")];
        Assert.Equal("R-1 R0 R1 T-2 T-1 T0 T1 T2", string.Join(' ', first.Select(row => row[2] + row[3])));
        Near(1, first.Sum(row => double.Parse(row[5], null)), 1e-9);
    }

    [Fact]
    public void AMapOfLayersHasEachDesignsOwnSolve()
    {
        const string Band = "data/grating-lossy.json --from 0.3 --to 0.8 --points 3 --harmonics 21 --quantity layers";
        string mapped = Command($"map {Band} --vary angle=0:20:3 --plot", PathOf("map.svg")).Output;
        Says(mapped, "angle,frequency,input,reflected,transmitted,layer0,layer1\n");
        double[][] alone = Data.Rows(Command($"simulate {Band} --set angle=10 --plot", PathOf("one.svg")).Output);
        Assert.Equal(alone, Data.Rows(mapped).Where(row => row[0] == 10).Select(row => row[1..]));
        Says(File.ReadAllText(PathOf("one.svg")), "layers[1]");
        Refuse("S does not hold them", "sweep", Data.PathOf("grating.csv"), "--quantity", "orders");
    }

    [Fact]
    public void AMapOfLayersCrossesTheCriticalAngle()
    {
        string prism = Json("{'ambient': [4, 1], 'layers': [{'thickness': 0, 'epsilon': 1}]}");
        double[][] rows = Data.Rows(Command("map --from 1 --to 1 --quantity layers --vary angle=0:60:2", prism).Output);
        Near([1 / 9.0, 1], [.. rows.Select(row => row[3])], 1e-9);
    }

    [Fact]
    public void AStudyAndADesignReadAnOrder()
    {
        const string Measures = """
            'grid': {'from': 1, 'to': 1, 'points': 1},
            'measure': [{'name': 'first', 'at': 1, 'order': 1, 'at_least': 0.3}]
            """;
        string device = Json(Splitter);
        string aim = Json($"{{{Measures}}}", "aim");
        Command("design --vary layers[0].thickness=0.2:1.5 -o", PathOf("best.json"), device, aim);
        double Solved(string path) => StructureFile.Read(path).Flows(1)[0].InOrder(isTransmitted: true, 1);
        AtMost(0.3, Solved(device));
        AtMost(Solved(PathOf("best.json")), 0.3);

        const string Vary = "'structure': 'device.json', 'vary': [{'parameter': 'angle', 'values': [0]}]";
        Command("study -o", PathOf("rows.csv"), Json($"{{{Vary}, {Measures}}}", "study"));
        string[][] rows = Cells(File.ReadAllText(PathOf("rows.csv")));
        Near(Solved(device), double.Parse(rows[1][Array.IndexOf(rows[0], "first")], null), 1e-3);
        string onFamily = Json($"{{'method': 'family', {Vary}, {Measures}}}", "study");
        Refuse("reads a diffraction order", "study", onFamily, "-o", PathOf("other.csv"));
    }

    [Fact]
    public void AnIncoherentStructureHasPowersEverywhereAndPhasesNowhere()
    {
        string slide = Json(Slide);
        const string At = "--from 500nm --to 500nm --points 1";
        const string Coating = "--vary layers[0].thickness=0:102.062:2";
        double[][] map = Data.Rows(Command($"map {At} --quantity power {Coating}", slide).Output);
        Near(12 / 13.0, map[0][4], 1e-9);
        Near(0.96, map[1][4], 1e-6);
        string[] phased = [$"sweep {At}", $"simulate {At} --quantity phase", "fields --at 500nm", "modes --to 500nm"];
        foreach (string line in phased)
            Refuse("layers[1] is incoherent", [.. line.Split(' '), slide]);

        const string Grid = "'grid': {'from': '490nm', 'to': '510nm', 'points': 41}";
        string aim = Json($"{{{Grid}, 'measure': [{{'name': 't', 'at': '500nm', 'at_least': 0.9599}}]}}", "aim");
        Command("design --vary layers[0].thickness=10:200 -o", PathOf("best.json"), slide, aim);
        Near(102, StructureFile.Read(PathOf("best.json")).Layers[0].Thickness, 4);
        const string Phase = "{'name': 'p', 'at': '500nm', 'quantity': 'phase', 'at_least': 0}";
        aim = Json($"{{{Grid}, 'measure': [{Phase}]}}", "aim");
        Refuse("layers[1] is incoherent", "design", slide, aim, "--vary", "layers[0].thickness=10:200");
    }

    [Fact]
    public void FieldsAreRowsAndAPlot()
    {
        string air = Json("{'unit': 'um', 'layers': [{'thickness': 1, 'epsilon': 1}]}");
        string text = Command("fields --at 2um --x 0nm:1:2 --z -1um:500nm:2 --plot", PathOf("field.svg"), air).Output;
        Says(text, "x,y,z,ex_re,ex_im,ey_re,ey_im,ez_re,ez_im,hx_re,hx_im,hy_re,hy_im,hz_re,hz_im\n");
        double[] last = Data.Rows(text)[^1];
        Assert.Equal([1, 0, 0.5], last[..3]);
        Near(Complex.ImaginaryOne, new Complex(last[5], last[6]), 1e-9);
        Says(File.ReadAllText(PathOf("field.svg")), "|E| at y = 0");
        Says(Command("fields data/notch.json --at 0.64 --mode --z 0.2").Messages, "The resonance is at 0.6435");
        Refuse("over the limit", "fields", air, "--at", "1", "--x", "0:1:1e5", "--z", "0:1:1e5");
        Refuse("--port", "fields", air, "--at", "1", "--port", "3");
        Refuse("--z takes", "fields", air, "--at", "1", "--z", "0:1");
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void BandModelsFamiliesAndDesignTakeEveryKind(string json)
    {
        const string Band = "--from 0.35 --to 0.45 --harmonics 5", Thicker = "--set layers[0].thickness=0.43";
        string device = Json(json);
        string direct = Command($"simulate {Band} --points 9 {Thicker}", device).Output;
        Complex[] expected = Data.ParseSpectrum(direct).S;
        Near(expected, Data.ParseSpectrum(Command($"sweep {Band} --points 9 {Thicker}", device).Output).S, 1e-5);
        Command($"family {Band} --vary layers[0].thickness=0.35:0.45 -o", PathOf("family.json"), device);
        string onFamily = Command($"sweep --points 9 {Thicker}", PathOf("family.json")).Output;
        Near(expected, Data.ParseSpectrum(onFamily).S, 2e-4);
        const string Design = "design --harmonics 5 --within 1e-5 --vary layers[0].thickness=0.35:0.45 -o";
        Command(Design, PathOf("best.json"), device, Save("aim.csv", direct));
        Near(0.43, StructureFile.Read(PathOf("best.json")).Layers[0].Thickness, 1e-3);
        Command("check --plot", PathOf("cell.svg"), device);
    }

    [Fact]
    public void AStacksThicknessesAloneTakeTheShortWayToTheSameNumbers()
    {
        string Results(string more)
        {
            string study = Json($$"""
                {'structure': 'stack.json', 'grid': {'from': 0.5, 'to': 1, 'points': 21},
                 'vary': [{'parameter': 'layers[1].thickness', 'values': [0.1, 0.37]}{{more}}],
                 'measure': [{'name': 't', 'average': {'from': 0.5, 'to': 1} }]}
                """);
            Command("study -o", PathOf("rows.csv"), study);
            string[][] rows = Cells(File.ReadAllText(PathOf("rows.csv")));
            return string.Join(' ', rows.Select(row => row[Array.IndexOf(rows[0], "t")]));
        }

        Json("{'layers': [{'thickness': 1, 'epsilon': 4}, {'thickness': 0.2, 'epsilon': '9+1i'}]}", "stack");
        Assert.Equal(Results(", {'parameter': 'angle', 'values': [0]}"), Results(""));
    }

    private static string[][] Cells(string csv) => [.. csv.TrimEnd().Split('\n').Select(line => line.Split(','))];

    private string Json(string text, string name = "device") => Save($"{name}.json", text.Replace('\'', '"'));
}
