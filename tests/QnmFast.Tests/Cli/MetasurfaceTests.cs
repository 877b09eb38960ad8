namespace QnmFast.Tests;

/// <summary>Structures with two periods, from their files to modes, spectra, drawings and studies.</summary>
public class MetasurfaceTests : Workspace
{
    private const string Air = """{"thickness": 0.1, "epsilon": 1}""";
    private const string Patch = """{"sheet": "patches", "shapes": [{"rectangle": [0.7, 0.2], "rotation": 30}]}""";

    private string Cell(string layers, string keys = "") =>
        Save("cell.json", $$"""{"period": [1, 1], {{keys}} "layers": [{{layers}}]}""");

    /// <summary>
    /// The metasurface takes a minute at its default, so here it is coarse, and held to the paper's 0.005.
    /// </summary>
    [Theory]
    [InlineData("slab", "0.25", "0.6", 5e-4, 0.01)]
    [InlineData("four-port", "0.2", "0.72", 5e-4, 0.01)]
    [InlineData("metasurface", "0.005", "0.8", 5e-3, 0.05, "--harmonics", "13")]
    public void ThePolesAndTheSpectrumAreTheReferences(
        string name, string from, string to, double poleError, double medianError, params string[] options)
    {
        Outcome outcome =
            Run(["modes", Data.PathOf($"{name}.json"), "--from", from, "--to", to, "-o", PathOf("m.csv"), .. options]);
        Assert.Equal(0, outcome.Code);
        Assert.All(outcome.Warnings, warning => Says(warning, "good part of their width"));
        Assert.Equal(options.Length > 0, outcome.Messages.Contains("of the fit alone", StringComparison.Ordinal));
        ModeSet table = ModeTable.Read(PathOf("m.csv")).Modes;
        Complex[] poles = table.Poles.ToArray();
        foreach (Complex pole in Data.Modes($"{name}.poles").Poles.ToArray().Where(pole => pole.Imaginary > -0.05))
        {
            (int index, Complex nearest) = poles.Index().MinBy(each => (each.Item - pole).Magnitude);
            Near(pole, nearest, poleError);
            if (options.Length > 0)
                continue;

            // The reference's own poles are good to 6e-5.
            AtMost(table.PoleErrors[index].Real + 6e-5, Math.Abs((pole - nearest).Real));
            AtMost(table.PoleErrors[index].Imaginary + 6e-5, Math.Abs((pole - nearest).Imaginary));
        }

        (double[] f, Complex[] direct) = Data.Spectrum($"{name}.direct");
        double[] errors =
        [
            .. table.Sweep(f)
                .Zip(direct, (a, b) => (a - b).Magnitude)
                .Chunk(table.Ports * table.Ports)
                .Select(Largest)
                .Order(),
        ];
        AtMost(medianError, errors[errors.Length / 2]);
    }

    [Fact]
    public void ASweepOfALossyCellAtAnAngleIsItsDirectSolution()
    {
        const string Lossy = """{"thickness": 0.3, "epsilon": "6+0.1i"}""";
        string cell = Cell($"{Air}, {Patch}, {Lossy}", """ "angle": 20, "azimuth": 10, """);
        string[] options = ["--from", "0.3", "--to", "0.6", "--points", "23", "--harmonics", "5"];
        Complex[] direct = Data.ParseSpectrum(Succeed(["simulate", cell, .. options])).S;
        Assert.Equal(23 * 16, direct.Length);
        Near(direct, Data.ParseSpectrum(Succeed(["sweep", cell, .. options])).S, 1e-5);
    }

    [Theory]
    [InlineData("x", "0.5", "30", "leaves in the other polarization")]
    [InlineData("both", "1.1", "0", "Past 1 the grating diffracts")]
    [InlineData("y", "0.5", "0", null)]
    public void PowerThatNoPortHoldsIsWarnedOf(string polarization, string to, string rotation, string? warning)
    {
        string sheet = Patch.Replace("30", rotation, StringComparison.Ordinal);
        string cell = Cell($"{Air}, {sheet}, {Air}", $""" "polarization": "{polarization}", """);
        string messages =
            Run("simulate", cell, "--from", "0.4", "--to", to, "--points", "2", "--harmonics", "5").Messages;
        Assert.Equal(warning is not null, messages.Contains(warning ?? "warning", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(
        """{"thickness": 1, "epsilon": 2, "shapes": [{"circle": 0, "epsilon": 1}]}""",
        "layers[0]: shapes[0]: it has no area")]
    [InlineData("""{"thickness": 1, "epsilon": 2, "shapes": [{"circle": 0.1}]}""", "layers[0].shapes[0]: give one of")]
    [InlineData(
        """{"thickness": 1, "epsilon": 2, "shapes": [{"circle": 300, "index": 1}]}""",
        "layers[0].shapes[0]: its sides")]
    [InlineData(
        """{"thickness": 1, "epsilon": 2, "shapes": [{"rectangle": [1], "index": 1}]}""",
        "rectangle: two numbers")]
    [InlineData("""{"shapes": [{"rectangle": [0.5, 0.1]}]}""", "layers[0]: shapes need a layer's")]
    [InlineData($"{Patch}, {Air}", "layers[0]: this sheet lies outside the stack")]
    [InlineData($"{Air}, {Patch}, {Patch}, {Air}", "layers[1]: the next sheet lies in the same plane")]
    [InlineData(
        $$"""{{Air}}, {"sheet": "patches", "shapes": [{"circle": 0.2}]}, {{Air}}""",
        "layers[1]: shapes[0]: a sheet is made of")]
    [InlineData($$"""{{Air}}, {"sheet": "patches", "shapes": []}, {{Air}}""", "layers[1]: A sheet of patches needs")]
    [InlineData(
        $$"""{{Air}}, {"sheet": "apertures", "shapes": [{"rectangle": [1.5, 0.1], "rotation": 45}]}, {{Air}}""",
        "layers[1].shapes[0]: it touches a shape of the next cell")]
    [InlineData(
        $$"""{{Air}}, {"sheet": "patches", "shapes": [{"rectangle": [0.5, 0.1]}, {"rectangle": [0.5, 0.1], "rotation": 9}]}, {{Air}}""",
        "layers[1]: shapes[1]: the rectangles of a sheet must share one rotation")]
    public void AFaultyCellIsRefusedAtItsPlace(string layers, string cause) =>
        Refuse(cause, "simulate", Cell(layers), "--to", "0.5");

    [Fact]
    public void WhatCannotBeSolvedIsRefusedAtOnce()
    {
        string slab = Data.PathOf("slab.json");
        Refuse("harmonics: with 2001, a solve would take", "simulate", slab, "--to", "0.5", "--harmonics", "2001");
        Refuse("GB for a solve, which is the limit", "sweep", slab, "--from", "400", "--to", "700");
        Refuse("The contour search cannot take shapes", "modes", slab, "--to", "0.5");
        string onePeriod = File.ReadAllText(slab).Replace("[1, 1]", "1", StringComparison.Ordinal);
        Refuse("layers[0]: it has shapes, so the structure needs two periods", "check", Save("one.json", onePeriod));
    }

    [Fact]
    public void TheLossyMetasurfaceHasThePapersLossyPoles()
    {
        Command("modes data/metasurface-lossy.json --from 0.1 --to 0.72 --harmonics 13 -o", PathOf("lossy.csv"));
        Complex[] found = [.. ModeTable.Read(PathOf("lossy.csv")).Modes.Poles];
        Complex[] sharp = [.. Data.Modes("metasurface").LossyPoles.ToArray().Where(pole => pole.Imaginary > -0.03)];
        Assert.Equal(6, sharp.Length);
        foreach (Complex pole in sharp)
        {
            Complex nearest = found.MinBy(each => (each - pole).Magnitude);
            Near(pole, nearest, 5e-3);
            Near(1, nearest.Imaginary / pole.Imaginary, 0.1);
        }
    }

    [Fact]
    public void CheckDrawsEachLayerAndASection()
    {
        string report = Succeed("check", Data.PathOf("metasurface.json"), "--plot", PathOf("cell.svg"));
        Assert.Contains("mirror in x, mirror in y, half turn", report, StringComparison.Ordinal);
        string drawing = File.ReadAllText(PathOf("cell.svg"));
        Assert.All(
            ["layers[0]: 0.1 thick", "layers[5]: patches", "section at y = 0.5", "perfect conductor"],
            label => Assert.Contains(label, drawing, StringComparison.Ordinal));
        Refuse("--plot draws a structure", "check", Data.PathOf("grating.csv"), "--plot", PathOf("table.png"));
    }

    [Theory]
    [InlineData("metasurface")]
    [InlineData("four-port")]
    [InlineData("slab")]
    public void AStructureReadsBackAsItWasWritten(string name)
    {
        Structure read = StructureFile.Read(Data.PathOf($"{name}.json"));
        var original = new Structure(read.Layers, read.Options with { Azimuth = 12, PeriodY = 1.25 });
        using (FileStream stream = File.Create(PathOf("again.json")))
            StructureFile.Write(original, stream);
        Structure again = StructureFile.Read(PathOf("again.json"));
        static IEnumerable<object> Parts(Structure structure) =>
            from layer in structure.Layers
            from shape in layer.Shapes
            select (object)(layer.Thickness, layer.Sheet, shape with { Material = null }, shape.Material?.FixedEpsilon);
        Assert.Equal(original.Options, again.Options);
        Assert.Equal(Parts(original), Parts(again));
    }

    [Fact]
    public void AStudyVariesShapesAndSheets()
    {
        string With(double radius, double rotation, double azimuth) => Cell(
            $$"""
            {"thickness": 0.3, "epsilon": 6, "shapes": [{"circle": {{radius}}, "epsilon": 1}]},
            {{Patch.Replace("30", $"{rotation}", StringComparison.Ordinal)}}, {{Air}}
            """,
            $""" "azimuth": {azimuth}, """);
        string[] grid = ["--from", "0.4", "--to", "0.45", "--points", "2", "--harmonics", "5"];
        Complex[] s = Data.ParseSpectrum(Succeed(["simulate", With(0.25, 50, 10), .. grid])).S;
        With(0.2, 30, 0);
        string study = Save("study.json", """
            {"structure": "cell.json", "harmonics": 5, "grid": {"from": 0.4, "to": 0.45, "points": 2},
             "vary": [{"parameter": "layers[0].shapes[0].circle", "values": [0.25]},
                      {"parameter": "layers[1].rotation", "values": [50]}, {"parameter": "azimuth", "values": [10]}],
             "measure": [{"name": "crossed", "entry": "41", "average": {"from": 0.4, "to": 0.45}}]}
            """);
        Succeed("study", study, "-o", PathOf("r.csv"));
        double measured = double.Parse(File.ReadAllLines(PathOf("r.csv"))[^1].Split(',')[4], null);
        Near((Math.Pow(s[12].Magnitude, 2) + Math.Pow(s[28].Magnitude, 2)) / 2, measured, 1e-12);
    }
}
