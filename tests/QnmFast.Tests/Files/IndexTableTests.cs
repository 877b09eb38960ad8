namespace QnmFast.Tests;

/// <summary>Tables of n and k that are uneven, joined or oddly written.</summary>
public class IndexTableTests : Workspace
{
    [Fact]
    public void ACurveStaysBetweenItsNeighbouringRows()
    {
        for (int seed = 0; seed < 200; seed++)
        {
            // Gaps over four decades, and values with steps, plateaus and zeros.
            var random = new Random(seed);
            double place = 3e-7, n = 2;
            int rows = random.Next(2, 12);
            double[] wavelengths = [.. Enumerable.Range(0, rows).Select(_ => place += random.Decades(1e-10, 1e-6))];
            Complex[] indices = Array.ConvertAll(wavelengths, _ => new Complex(
                n = random.Next(3) == 0 ? n : random.Between(1, 4),
                random.Next(2) * random.Decades(1e-6, 5)));
            var material = Material.Tabulated(wavelengths, indices);
            for (int row = 1; row < wavelengths.Length; row++)
            {
                foreach (double wavelength in FrequencyGrid.Uniform(wavelengths[row - 1], wavelengths[row], 23))
                {
                    Complex index = material.Index(wavelength);
                    AtMost(1e-12, Outside(index.Real, indices[row - 1].Real, indices[row].Real));
                    AtMost(1e-12, Outside(index.Imaginary, indices[row - 1].Imaginary, indices[row].Imaginary));
                }
            }
        }
    }

    [Fact]
    public void AFilmIsClearWhereItsRowsAre()
    {
        Assert.Equal(0, MaterialFile.Read(Data.PathOf("faults/uneven-rows.csv")).Epsilon(400e-9).Imaginary);
        Material joined = MaterialFile.Read(Data.PathOf("faults/joined-rows.csv"));
        Assert.InRange(joined.Index(700e-9).Real, 1.47, 1.48);
        Assert.InRange(joined.Index(1000e-9).Real, 1.465, 1.475);
    }

    [Fact]
    public void AMetalThatIsTabulatedToTwoDecimalsSweepsAsItSimulates()
    {
        Material gold = Material.Named("Au");
        double[] wavelengths = [.. FrequencyGrid.Uniform(0.64, 3.2, 22).Select(energy => 1239.84e-9 / energy)];
        Complex Rounded(Complex index) => new(Math.Round(index.Real, 2), Math.Round(index.Imaginary, 2));
        var table = Material.Tabulated(wavelengths, [.. wavelengths.Select(at => Rounded(gold.Index(at)))]);
        Structure film = new([new(30, table)], new() { LengthUnit = 1e-9, BackEpsilon = 2.25 });

        var band = new FrequencyBand(1 / 1500.0, 1 / 400.0);
        double[] f = FrequencyGrid.Uniform(band.From, band.To, 2001);
        Complex[] swept = new Complex[4 * f.Length], direct = new Complex[4 * f.Length];
        BandModes.Find(film, band).Fit.Sweep(f, swept);
        DirectSolver.ForBand(film, band).Sweep(f, direct);
        Near(direct, swept, 1e-4);
    }

    [Fact]
    public void ABlockMayOpenWithALineOfBlanks()
    {
        string text = "COMMENTS: |\n          \n    a glass\nDATA:\n  - type: formula 5\n"
            + "    wavelength_range: 0.3 3\n    coefficients: 1.5\n";
        Near(1.5, MaterialFile.Read(Save("glass.yml", text)).Index(1e-6), 1e-15);
    }

    [Fact]
    public void AKThatIsARoundedZeroIsNoGain()
    {
        var material = Material.Tabulated([4e-7, 6e-7, 8e-7], [new(2.5, 0.1), new(2.4, -6e-17), new(2.3, -1e-19)]);
        Structure onIt = new([], new() { LengthUnit = 1e-9, BackMaterial = material });
        var solver = DirectSolver.ForBand(onIt, new(1 / 790.0, 1 / 610.0));
        Assert.Equal((2, 0), (solver.Ports, solver.Warnings.Count));
    }

    [Fact]
    public void ColumnsWithNoNamesAreSaidToBeTakenForAnIndex()
    {
        string film = Save("film.json", $$"""
            {"unit": "nm", "layers": [{"thickness": 50, "material": "{{Data.PathOf("faults/bare-epsilon.txt")}}"}]}
            """);
        Says(Command("simulate --from 500nm --to 600nm", film).Messages, "taken for the index n and k");
    }

    [Fact]
    public void AliasesOfAliasesAreRefused() => Says(
        Assert.Throws<InputException>(() => MaterialFile.Read(Data.PathOf("faults/nested-aliases.yml"))).Message,
        "too large to be a material");

    private static double Outside(double value, double one, double other) =>
        Math.Abs(value - Math.Clamp(value, Math.Min(one, other), Math.Max(one, other)));
}
