namespace QnmFast.Tests;

public class MaterialTests : Workspace
{
    private const double Nanometre = 1e-9;

    // Indices at the helium d line, or in the infrared, as the sources and the handbooks print them.
    [Theory]
    [InlineData("SiO2", 1550, 1.44402, 5e-6)]
    [InlineData("silica", 587.56, 1.45846, 5e-6)]
    [InlineData("N-BK7", 587.56, 1.51680, 5e-6)]
    [InlineData("MgF2", 587.56, 1.3777, 5e-5)]
    [InlineData("Al2O3", 587.56, 1.7682, 5e-5)]
    [InlineData("Si3N4", 1550, 1.9963, 5e-5)]
    [InlineData("Si", 1550, 3.4777, 5e-5)]
    [InlineData("GaAs", 1550, 3.3702, 5e-5)]
    [InlineData("TiO2", 587.56, 2.6142, 2e-4)]
    [InlineData("water", 587.56, 1.3334, 5e-5)]
    public void BuiltInIndicesAreThePublishedOnes(string name, double nanometres, double index, double rounding) =>
        Near(index, Material.Named(name).Index(nanometres * Nanometre), rounding);

    /// <summary>Rows of Green's table (2008) that the built-in one leaves out.</summary>
    [Theory]
    [InlineData(1150, 6.223e-6)]
    [InlineData(1220, 7.961e-8)]
    [InlineData(1290, 7.289e-10)]
    [InlineData(1310, 2.815e-10)]
    public void SiliconAbsorbsAsMeasuredAtItsBandEdge(double nanometres, double k) =>
        Near(1, Material.Named("Si").Index(nanometres * Nanometre).Imaginary / k, 0.1);

    [Fact]
    public void EveryBuiltInMaterialIsPassiveAndHasASource()
    {
        foreach (Material material in Material.Names.Select(Material.Named))
        {
            Assert.False(string.IsNullOrEmpty(material.Source));
            double shortest = Math.Max(material.ShortestWavelength, 1e-7);
            foreach (double wavelength in
                FrequencyGrid.Uniform(shortest, Math.Min(material.LongestWavelength, 1e-4), 50))
                Assert.True(material.Epsilon(wavelength).Imaginary >= 0, material.Name);
        }
    }

    [Theory]
    [InlineData("TE", "Si3N4")]
    [InlineData("TM", "Si3N4")]
    [InlineData("TE", "Au")]
    [InlineData("TM", "Au")]
    public void AnInterfaceFollowsFresnelsFormulas(string polarization, string substrate)
    {
        string file = Save("interface.json", $$"""
            {"unit": "um", "angle": 50, "polarization": "{{polarization}}", "layers": [],
             "ambient": [{"material": "SiO2"}, {"material": "{{substrate}}"}]}
            """);
        (double[] wavelengths, Complex[] s) = Simulate(file, "400nm", "1600nm", 13);
        int entries = s.Length / wavelengths.Length;
        Assert.Equal(substrate == "Au" ? 1 : 4, entries);
        foreach ((int i, double wavelength) in wavelengths.Index())
        {
            Complex first = Material.Named("SiO2").Epsilon(wavelength * Nanometre);
            Complex second = Material.Named(substrate).Epsilon(wavelength * Nanometre);
            Complex Admittance(Complex epsilon)
            {
                Complex normal = Complex.Sqrt(epsilon - first * Math.Pow(double.SinPi(50.0 / 180), 2));
                return polarization == "TE" ? normal : epsilon / normal;
            }

            Near(
                (Admittance(first) - Admittance(second)) / (Admittance(first) + Admittance(second)),
                s[i * entries],
                1e-13);
        }
    }

    [Fact]
    public void ASilverFilmOnAPrismDipsAtThePlasmonsAngle()
    {
        const double Wavelength = 633 * Nanometre;
        Material silver = Material.Named("Ag");
        Material prism = Material.Named("N-BK7");
        double Reflectance(double angle)
        {
            var options = new StructureOptions
            {
                Angle = angle,
                Polarization = Polarization.TM,
                FrontMaterial = prism,
                LengthUnit = Nanometre,
            };
            var solver =
                DirectSolver.ForBand(new Structure([new Layer(50, silver)], options), new(1 / 633.0, 1 / 633.0));
            var s = new Complex[1];
            solver.Sweep([1 / 633.0], s);
            return Math.Pow(s[0].Magnitude, 2);
        }

        Complex metal = silver.Epsilon(Wavelength);
        double glass = prism.Epsilon(Wavelength).Real;
        double Airy(double angle)
        {
            Complex Normal(Complex epsilon) => Complex.Sqrt(epsilon - glass * Math.Pow(double.SinPi(angle / 180), 2));
            Complex Face(Complex near, Complex far) =>
                (Normal(near) * far - Normal(far) * near) / (Normal(near) * far + Normal(far) * near);
            Complex echo = Face(metal, 1) * Complex.Exp(2 * Complex.ImaginaryOne * Normal(metal) * Math.Tau * 50 / 633);
            return ((Face(glass, metal) + echo) / (1 + Face(glass, metal) * echo)).Magnitude;
        }

        double[] angles = FrequencyGrid.Uniform(41.5, 46, 451);
        double dip = angles.MinBy(Reflectance);
        Assert.Equal(angles.MinBy(Airy), dip);

        // The prism's n·sin θ matches the surface wave's √(ε/(ε + 1)), to within that wave's own half width.
        Complex surfaceWave = Complex.Sqrt(metal / (metal + 1));
        Near(surfaceWave.Real, Math.Sqrt(glass) * double.SinPi(dip / 180), surfaceWave.Imaginary);
        AtMost(0.1, Reflectance(dip));
    }

    [Fact]
    public void TotalReflectionIsAUnitaryOnePort()
    {
        string file = Save("s.json", """{"angle": 60, "ambient": [4, 1], "layers": [{"thickness": 0.3, "index": 2.5}]}""");
        Outcome swept = Run("sweep", file, "--from", "0.5", "--to", "2", "--points", "31");
        Assert.Contains("totally reflected", swept.Messages, StringComparison.Ordinal);
        Unitary(Data.ParseSpectrum(swept.Output).S, 1);
        Near(Simulate(file, "0.5", "2", 31).S, Data.ParseSpectrum(swept.Output).S, 1e-6);
    }

    [Theory]
    [InlineData("Ag", 1e-5)]
    [InlineData("gold.csv", 1e-4)]
    public void ACavitysModelIsItsDirectSolution(string mirror, double tolerance)
    {
        // Gold as it is measured: a point every 0.12 eV, to two or three digits.
        string Row(double energy)
        {
            Complex index = Material.Named("Au").Index(1239.84 * Nanometre / energy);
            return FormattableString.Invariant($"{1239.84 / energy:f1},{index.Real:f2},{index.Imaginary:f3}");
        }

        Save(
            "gold.csv",
            string.Join('\n', ["wavelength (nm),n,k", .. FrequencyGrid.Uniform(1.14, 3.3, 19).Select(Row)]));
        string file = Save("cavity.json", $$"""
            {"unit": "nm", "ambient": [1, {"material": "SiO2"}], "layers": [
              {"thickness": 30, "material": "{{mirror}}"}, {"thickness": 400, "material": "SiO2"},
              {"thickness": 30, "material": "{{mirror}}"}]}
            """);
        string swept = Succeed("sweep", file, "--from", "450nm", "--to", "850nm", "--points", "801");
        Near(Simulate(file, "450nm", "850nm", 801).S, Data.ParseSpectrum(swept).S, tolerance);
    }

    [Fact]
    public void ADispersiveGratingIsTheConstantOneAtEachWavelength()
    {
        string file = Data.PathOf("guided-mode-filter.json");
        string Index(string name) =>
            FormattableString.Invariant($"\"index\": {Material.Named(name).Index(1551 * Nanometre).Real}");
        string constant = File.ReadAllText(file)
            .Replace("\"material\": \"Si3N4\"", Index("Si3N4"), StringComparison.Ordinal)
            .Replace("\"material\": \"SiO2\"", Index("SiO2"), StringComparison.Ordinal);
        Complex[] At(string path) => Simulate(path, "1551nm", "1551nm", 1, "--harmonics", "19").S;
        Near(At(Save("constant.json", constant)), At(file), 1e-10);
    }

    [Theory]
    [InlineData("\"index\": \"2+0.5i\"", 3.75, 2)]
    [InlineData("\"epsilon\": 4.4, \"loss_tangent\": 0.02", 4.4, 0.088)]
    [InlineData("\"epsilon\": 2, \"conductivity\": 1000", 2, 0.0599584916)]
    [InlineData("\"material\": {\"sellmeier\": [{\"b\": 1.2, \"c\": 0.2}]}", 2.5, 0)]
    [InlineData("\"material\": {\"constant\": 5, \"drude\": {\"plasma\": \"500nm\", \"damping\": \"299.792458THz\"}}",
        3, 2)]
    [InlineData("\"material\": {\"lorentz\": [{\"strength\": 3, \"resonance\": \"500nm\", \"damping\": 0}]}", 5, 0)]
    public void EachWayToGiveAMaterialHasItsPermittivityAtOneMicrometre(string keys, double real, double imaginary)
    {
        string file = Save("s.json", $$"""{"unit": "um", "layers": [{"thickness": 1, {{keys}}}]}""");
        using (FileStream copy = File.Create(PathOf("copy.json")))
            StructureFile.Write(StructureFile.Read(file), copy);
        foreach (string path in new[] { file, PathOf("copy.json") })
            Near(
                new Complex(real, imaginary),
                StructureFile.Read(path).Layers[0].Segments[0].Material.Epsilon(1e-6),
                1e-9);
    }

    [Theory]
    [InlineData("\"unit\": \"nm\"", "\"material\": \"unobtainium\"", "SiO2, Si3N4, Si, GaAs")]
    [InlineData("\"unit\": \"nm\"", "\"material\": \"GaAs\"", "layers[0]: GaAs holds from 0.97 to 17 µm")]
    [InlineData("\"angle\": 0", "\"material\": \"SiO2\"", "must state its unit")]
    [InlineData("\"angle\": 0", "\"index\": 2", "unit is not stated")]
    [InlineData("\"unit\": \"furlong\"", "\"index\": 2", "unit: \"furlong\" is not one of nm")]
    [InlineData("\"unit\": \"nm\"", "\"index\": 2, \"epsilon\": 4", "give one of")]
    [InlineData("\"unit\": \"nm\"", "\"material\": \"none.yml\"", "none.yml")]
    [InlineData("\"unit\": \"nm\", \"ambient\": [{\"material\": \"Au\"}, 1]", "\"index\": 2", "must be transparent")]
    public void WhatCannotBeSolvedIsNamed(string head, string keys, string message)
    {
        string file = Save("s.json", $$"""{{{head}}, "layers": [{"thickness": 100, {{keys}}}]}""");
        Refuse(message, "sweep", file, "--from", "400nm", "--to", "700nm");
    }

    [Fact]
    public void TheContourSearchPointsToABand() =>
        Refuse("--from", "modes", Data.PathOf("coating.json"), "--to", "400nm");

    [Theory]
    [InlineData("coating.json", "400nm", "700nm", 0, 550, 3)]
    [InlineData("guided-mode-filter.json", "1500nm", "1600nm", 2, 1550, 0.5)]
    [InlineData("plasmon-sensor.json", "550nm", "900nm", 0, 765, 3)]
    public void AnExampleDipsWhereItShould(
        string name,
        string from,
        string to,
        int entry,
        double nanometres,
        double within)
    {
        string[] command =
            ["sweep", Data.PathOf(name), "--from", from, "--to", to, "--points", "1001", "--quantity", "power"];
        Near(nanometres, Data.Rows(Succeed(command)).MinBy(row => row[1 + entry])![0], within);
    }

    private static (double[] Places, Complex[] S) Simulate(
        string file,
        string from,
        string to,
        int points,
        params string[] more) =>
        Data.ParseSpectrum(Succeed(["simulate", file, "--from", from, "--to", to, "--points", $"{points}", .. more]));
}
