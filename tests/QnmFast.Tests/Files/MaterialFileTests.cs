namespace QnmFast.Tests;

public class MaterialFileTests : Workspace
{
    [Fact]
    public void MalitsonsCoefficientsGiveTheBuiltInSilica()
    {
        Material file = Formula(1, "0 0.6961663 0.0684043 0.4079426 0.1162414 0.8974794 9.896161");
        foreach (double wavelength in FrequencyGrid.Uniform(0.3e-6, 3e-6, 28))
            Near(Material.Named("SiO2").Index(wavelength), file.Index(wavelength), 1e-14);
    }

    // Each n² is worked out at 2 µm from the database's sheet of formulas.
    [Theory]
    [InlineData(1, "0.5 1.5 0.5", 1.5 + 1.5 * 4 / 3.75)]
    [InlineData(2, "0.5 1.5 0.5", 1.5 + 1.5 * 4 / 3.5)]
    [InlineData(2, "0.5 1.5 0.5 0.25", 1.5 + 1.5 * 4 / 3.5 + 0.25)]
    [InlineData(3, "2 0.5 2 8 -4", 2 + 2 + 0.5)]
    [InlineData(4, "2 1 2 0.5 2 3 0 3 1 0.25 1", 2 + 4 / 3.75 + 3 + 0.5)]
    [InlineData(5, "1.5 0.4 -2", 1.6 * 1.6)]
    [InlineData(6, "0.1 2 10.25", 1.3 * 1.3)]
    [InlineData(7, "3 0.3972 0 0.01 0.001 0.001", 3.22 * 3.22)]
    [InlineData(8, "0.1 0.15 1 0.05", 4)]
    [InlineData(9, "2 3 1 4 0.5 0.75", 2 + 1 + 2)]
    public void EveryFormulaIsRead(int formula, string coefficients, double epsilon) =>
        Near(epsilon, Formula(formula, coefficients).Epsilon(2e-6), 1e-13);

    [Fact]
    public void AFormulaAndATableOfKHoldWhereBothDo()
    {
        Material glass = MaterialFile.Read(Save("m.yml", """
            DATA:
              - type: formula 5
                wavelength_range: 0.3 3
                coefficients: 1.5
              - type: tabulated k
                data: |
                    0.4 0.03
                    0.5 0.02
                    0.8 0
            """));
        Near(new Complex(1.5, 0.02), glass.Index(0.5e-6), 1e-14);
        var error = Assert.Throws<ArgumentException>(() => glass.Index(1e-6));
        Assert.Contains("m.yml holds from 0.4 to 0.8 µm", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("m.yml",
        "DATA:\n  - type: tabulated nk\n    data: |\n      0.4 1.6 0.3\n      0.5 1.5 0.1\n      0.8 1.4 0\n")]
    [InlineData("m.csv", "wavelength (nm),n,k\n400,1.6,0.3\n500,1.5,0.1\n800,1.4,0\n")]
    [InlineData("m.csv", "Wavelength [µm];k;n\r\n0,8;0;1,4\r\n0,5;0,1;1,5\r\n0,4;0,3;1,6\r\n")]
    [InlineData("m.csv", "wl,n\n0.4,1.6\n0.5,1.5\n0.8,1.4\n\nwl,k\n0.4,0.3\n0.5,0.1\n0.6,0\n")]
    [InlineData("m.mat", "A film\nANGSTROMS\nNK\n4000\t1.6\t0.3\n5000\t1.5\t0.1\n8000\t1.4\t0\n")]
    [InlineData("m.txt", "Energy (eV)\te1\te2\n1.5\t2\t0\n2.479683968664005\t2.24\t0.3\n3\t2.5\t1\n")]
    [InlineData("m.txt", "400 1.6 0.3\n500 1.5 0.1\n800 1.4 0\n")]
    public void ATableIsReadAsItsMakerSavedIt(string name, string text) =>
        Near(new Complex(1.5, 0.1), MaterialFile.Read(Save(name, text)).Index(500e-9), 1e-12);

    [Fact]
    public void ATableIsInterpolatedCloselyAndNeverAmplifies()
    {
        Material silver = Material.Named("Ag");
        double[] wavelengths = FrequencyGrid.Uniform(400e-9, 900e-9, 26);
        Material table = Material.Tabulated(wavelengths, [.. wavelengths.Select(silver.Index)]);
        Material edge =
            Material.Tabulated(wavelengths, [.. wavelengths.Select(at => new Complex(2, at < 600e-9 ? 1 : 0))]);
        foreach (double wavelength in FrequencyGrid.Uniform(480e-9, 820e-9, 200))
        {
            Near(silver.Index(wavelength), table.Index(wavelength), 1e-4);
            Assert.True(edge.Epsilon(wavelength).Imaginary >= 0);
        }
    }

    [Theory]
    [InlineData("m.yml", "DATA:\n  - type: formula 12\n", "line 2: the type \"formula 12\"")]
    [InlineData("m.yml", "DATA:\n  - type: tabulated nk\n    data: |\n      0.4 1.6 0.3\n      0.5 1.5\n",
        "line 5: a row has 3")]
    [InlineData("m.yml", "DATA:\n  - type: tabulated k\n    data: |\n      0.4 1\n      0.5 1\n",
        "no refractive index")]
    [InlineData("m.yml", "DATA: [", "not valid YAML")]
    [InlineData("m.csv", "wavelength (nm),n,k\n400,1.6,0.3\n500,x,0.1\n", "line 3")]
    [InlineData("m.csv", "wavelength (nm),n,k\n400,1.6,0\n500,1.5,0\n450,1.5,0\n600,1.4,0\n", "turns back")]
    [InlineData("m.csv", "1.5,1.6,0\n2,1.5,0\n", "unit is not clear")]
    public void AFaultIsNamed(string name, string text, string message)
    {
        var error = Assert.Throws<InputException>(() => MaterialFile.Read(Save(name, text)));
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
    }

    private Material Formula(int formula, string coefficients) => MaterialFile.Read(
        Save(
            "m.yml",
            $"DATA:\n  - type: formula {formula}\n    wavelength_range: 0.2 5\n    coefficients: {coefficients}\n"));
}
