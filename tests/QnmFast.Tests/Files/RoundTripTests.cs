using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using CsCheck;

namespace QnmFast.Tests;

public class RoundTripTests : Workspace
{
    private static readonly Gen<Random> Seeds = Gen.Int[0, 1 << 30].Select(seed => new Random(seed));

    /// <summary>Every test here runs under a locale with a decimal comma and its own minus sign.</summary>
    public RoundTripTests()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NumberGroupSeparator,
            culture.NumberFormat.NegativeSign) = (
            ",",
            ".",
            "~");
        CultureInfo.CurrentCulture = culture;

        // What the mutated study and Palace files refer to.
        Save("one.csv", "frequency,decay,d1,d2\n1,0.1,1,1\n");
        Save("eig.csv", " m, Re{f} (GHz), Im{f} (GHz)\n 1, 5, 0.3\n");
        Save("port-V.csv", " m, Re{V[1]} (V), Im{V[1]} (V)\n 1, 1, 0\n");
    }

    [Fact]
    public void TablesReadBackExactly() =>
        Data.ForAll(
            Seeds,
            60,
            random =>
            {
                ModeSet bare =
                    Data.RandomModes(random, random.Next(1, 9), random.Next(1, 13), mirror: random.Next(2) == 0);
                ModeSet modes = new(
                    bare.Poles,
                    [.. bare.Couplings.ToArray().Select(d => d * Math.Pow(10, random.Next(-30, 30)))],
                    bare.Ports,
                    bare.Options with
                    {
                        LossyPoles = bare.Poles.ToArray().Select(pole => pole * 1.1).ToArray(),
                        Background = bare.Poles.ToArray().Select(_ => random.Next(2) == 0).ToArray(),
                        PortDelays = bare.PortDelays.ToArray().Select(_ => random.NextDouble() - 0.5).ToArray(),
                        Direct = DirectMatrix.MinusIdentity(bare.Ports)
                            .Select(entry => entry * new Complex(0.6, -0.8))
                            .ToArray(),
                    });
                AtomicFile.Write(PathOf("t.csv"), new ModeTable(modes) { Unit = "THz", IsReciprocal = false }.Write);
                var table = ModeTable.Read(PathOf("t.csv"));
                static Complex[] All(ModeSet set) =>
                    [
                        .. set.Poles,
                        .. set.Couplings,
                        .. set.LossyPoles,
                        .. set.Direct,
                        .. set.PortDelays,
                        .. set.Background.ToArray().Select(flag => flag ? 1 : 0),
                    ];
                Assert.Equal(All(modes), All(table.Modes));
                Assert.Equal(("THz", false, modes.Mirror), (table.Unit, table.IsReciprocal, table.Modes.Mirror));
            });

    [Fact]
    public void SpectraReadBack() =>
        Data.ForAll(
            Seeds,
            20,
            random =>
            {
                int ports = random.Next(1, 12);
                double[] f = FrequencyGrid.Uniform(0, random.NextDouble(), 3);
                Complex[] s = [.. Enumerable.Range(0, 3 * ports * ports).Select(_ => random.NextComplex())];
                void Check(string name, double tolerance, Func<Stream, ISpectrumWriter> start)
                {
                    AtomicFile.Write(
                        PathOf(name),
                        stream =>
                        {
                            ISpectrumWriter writer = start(stream);
                            using var spooling = writer as IDisposable;
                            writer.Write(f, MemoryMarshal.Cast<Complex, double>(s.AsSpan()));
                            writer.Complete();
                        });
                    Assert.Equal(f, Spectrum.Read(PathOf(name)).Frequencies.ToArray());
                    Near(s, Spectrum.Read(PathOf(name)).S.ToArray(), tolerance);
                }

                Check("s.csv", 0, stream => new CsvSpectrumWriter(stream, ports));
                Check("s.npz", 0, stream => new NumPyWriter(stream, ports, 3, zipped: true));
                foreach (
                    var options in from format in Enum.GetValues<TouchstoneFormat>()
                                   from version in Enumerable.Range(1, 2)
                                   select new TouchstoneOptions { Format = format, Version = version })
                    Check(
                        Invariant($"s.s{ports}p"),
                        options.Format == TouchstoneFormat.RI ? 0 : 2e-15,
                        stream => new TouchstoneWriter(stream, ports, 3, 1e6, options));
            });

    [Theory]
    [InlineData(
        "t.csv",
        "# unit: GHz\n# port_delays: 0 1\n# direct: 0 1 1 "
        + "0\nrun;frequency;q;d1;Re(d2);Im(d2);background\n1;2,5;3;\"1+2i\";1;0;1\n1;4;5;1;-2e3;1;0\n")]
    [InlineData("t.csv",
        "% Model,a\n% w,Eigenfrequency (GHz),sigma,lossy_frequency,lossy_decay\n1,0+1i,1,0,2\n1,3+1i,(1-2j),3,2\n")]
    [InlineData(
        "t.csv",
        "harminv0:, frequency, imag. freq.\nharminv0:, 0.2, -0.01, 10, 2, 2+0i\nharminv0:, frequency\nharminv0:, 0.2, "
        + "-0.01, 10, 2, 1-1i\n")]
    [InlineData(
        "t.csv",
        "# form: residues\n# band: 1 3\n# direct: "
        + "0.5\nfrequency,decay,d1,k1,background,frequency_error,decay_error\n0,1,1i,2i,1,,\n2,1,1,3,0,1e-3,2\n")]
    [InlineData("t.csv", "# band: 1 3\n# direct: 0 1 1 0\nfrequency,decay,d1,d2\n")]
    [InlineData("s.txt", "frequency (Hz),s11_re,s11_im,s21,s2_2_re,s2_2_im\n1,2,3,4+1i,NaN,NaN\n")]
    [InlineData("s.txt", "frequency,T (%),db11,|S22|^2\n1,50,-3,0.25\n2,60,-Infinity,0.1\n")]
    [InlineData("s.txt", "BEGIN\n\"w [m]\",Freq(Hz),S11(DB),S11(DEG),\"re(S(a,b)) []\",\"im(S(a,b)) []\"\n1,1,-3,4,5,6\n1,2,-inf,4,5,6\nEND\n")]
    [InlineData("s.txt", "% a trace\n% GHz Re. Im. Mg.\n1 0.5 0.1 1\n2 0.1 -0.5 1\n3 -0.5 0 1\n")]
    [InlineData("s.txt", "1,5;0,5;1\n2,5;0,25;-1\n")]
    [InlineData("s.s2p", "# H RI R 50 75\n1 2 3 4 5\n6 7 8 9\n1 2 3 4 5\n6 7 8 9\n")]
    [InlineData("s.s1p",
        "! S-parameter uses the power definition\n# R\n1 2 3\n! Port Impedance 5 1\n2 2 3\n! Port Impedance 6\n! 1\n")]
    [InlineData("s.s2p", "! c\n# MHz S DB R 50\n1 2 3 4 5 6 7 8 9\n1 2 3 4 5\n")]
    [InlineData(
        "s.ts",
        "[Version] 2.0\n# RI\n[Number of Ports] 2\n[Number of Frequencies] 1\n[Reference] 50\n75\n[Matrix Format] "
        + "Upper\n[Network Data]\n1 1 0 2 0\n3 0\n[End]")]
    [InlineData(
        "s.json",
        """{"angle": 3, "period": 1, "ambient": [1, 2], "layers": [{"thickness": 1, "segments": [{"width": 1, "epsilon": "2+1i"}]}]}"""
    )]
    [InlineData("fields.csv",
        "mode,frequency,decay,port,weight,port_field,field\na,1,0.1,1,0.5,1,3\na,1,0.1,2,1,2,1+2i\n")]
    [InlineData("port-Q.csv", " m, Q_ext[1], κ_ext[1] (GHz)\n 1, 50, 0.1\n")]
    [InlineData("study.json", """
        {"table": "one.csv", "grid": {"from": 0, "to": 2, "points": 3}, "samples": 2,
         "vary": [{"parameter": "modes[*].decay", "sigma": 0.1}, {"parameter": "modes[0].d1.phase", "values": [0, 1]}],
         "measure": [{"name": "a", "mask": [{"from": 0, "to": 1, "min_db": -3}]}, {"name": "b", "entry": "11", "fit": "one.csv"}]}
        """)]
    [InlineData("t.csv", "wavelength (nm),Q,d1,d2\n1550,200,1,1\n1300,40,1,-1\n")]
    [InlineData("m.csv", "wavelength (nm),n,k\n400,1.5,0.1\n500,1.45,0.05\n600,1.44,0\n700,1.43,0\n")]
    [InlineData("m.yml", """
        DATA:
          - type: formula 2
            wavelength_range: 0.3 2.5
            coefficients: 0 1.04 0.006 0.23 0.02
          - type: tabulated k
            data: |
                0.3 1e-6
                2.5 2e-6
        """)]
    [InlineData("s.json", """
        {"unit": "nm", "ambient": [1, {"material": "Ag"}], "layers": [{"thickness": 90, "index": "1.4+0.1i"}]}
        """)]
    [InlineData("s.json", """
        {"period": [1, 2], "azimuth": 5, "layers": [{"thickness": 1, "index": 2, "shapes": [{"circle": 0.2, "index": 1}]},
         {"sheet": "patches", "shapes": [{"rectangle": [0.5, 0.1], "rotation": 30, "center": [0, 1]}]},
         {"thickness": 0, "epsilon": 1}]}
        """)]
    public void MutatedFilesGiveAResultOrAClearError(string name, string sample) => Data.ForAll(Seeds, 1500, random =>
    {
        List<byte> bytes = [.. Encoding.UTF8.GetBytes(sample)];
        for (int edits = random.Next(4); edits > 0; edits--)
        {
            (int at, int from) = (random.Next(bytes.Count), random.Next(bytes.Count));
            byte[] insertion = random.Next(3) == 0
                ? [(byte)random.Next(256)]
                : [.. bytes.Skip(from).Take(random.Next(12))];
            bytes.RemoveRange(at, Math.Min(random.Next(6), bytes.Count - at - 1));
            bytes.InsertRange(at, insertion);
        }

        Exception? error = Record.Exception(() => ReadAny(name, [.. bytes]));
        Assert.True(error is null or InputException, $"{Encoding.UTF8.GetString([.. bytes])}\n{error}");
    });

    [Fact]
    public void MutatedFamiliesGiveAResultOrAClearError()
    {
        FamilySolver solver = KnownFamilies.Solver((p, f) => [1 / new Complex(f - p[0], 1)], 1);
        new FamilyFile(Family.FromSolver(solver, 1, new(1, 2), [new("p", 1, 2)])).Save(PathOf("whole.json"));
        MutatedFilesGiveAResultOrAClearError("family.json", File.ReadAllText(PathOf("whole.json")));
    }

    private object ReadAny(string name, byte[] bytes)
    {
        File.WriteAllBytes(PathOf(name), bytes);
        return name switch
        {
            "t.csv" => ModeTable.Read(PathOf(name)),
            "s.json" => StructureFile.Read(PathOf(name)),
            "m.csv" or "m.yml" => MaterialFile.Read(PathOf(name)),
            "fields.csv" => FieldSamples.Read(PathOf(name)),
            "port-Q.csv" => ModeTable.Read(Folder),
            "family.json" => FamilyFile.Read(PathOf(name)),
            "study.json" => StudyFile.Read(PathOf(name)),
            _ => Spectrum.Read(PathOf(name)),
        };
    }
}
