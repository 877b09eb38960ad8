using System.IO.Compression;
using System.Text;

namespace QnmFast.Tests;

/// <summary>Files whose kind, reference or failure is easily mistaken.</summary>
public class MistakableFileTests : Workspace
{
    [Fact]
    public void ImpedancesAreOnTheReferenceInTheirComments()
    {
        var spectrum = Spectrum.Read(Data.PathOf("faults/z-with-comments.z1p"));
        Assert.Equal([75], spectrum.References);
        Near(0, spectrum.S.Span[0], 1e-15);
    }

    [Fact]
    public void ConvertTakesALoneTraceForASpectrum()
    {
        (double[] f, Complex[] s) = Data.ParseSpectrum(Command("convert data/cavity.txt").Output);
        Near([4.9995, new(0.98629, 0.09592)], [f[0], new(s[0].Real, Math.Abs(s[0].Imaginary))], 1e-12);
    }

    [Fact]
    public void AFailedWriteNamesItsFile()
    {
        Assert.SkipUnless(File.Exists("/dev/full"), "no device is always full");
        File.CreateSymbolicLink(PathOf("full.csv"), "/dev/full");
        Outcome outcome = Run("sweep", Data.PathOf("metasurface.csv"), "-o", PathOf("full.csv"));
        Assert.Equal(1, outcome.Code);
        Says(outcome.Messages, "full.csv could not be written: No space left on device.");
    }

    [Fact]
    public void ADesignKeepsTheWordsOfItsMaterials()
    {
        string start = Save("start.json", """
            {"ambient": {"index": 1.1}, // on both sides
             "layers": [{"thickness": 0.2, "index": 2.3}, {"thickness": 0.3, "epsilon": 2}]}
            """);
        string text = Command("design", start, Save("target.csv", "frequency,decay,d1,d2\n1,0.3,1,-1\n")).Output;
        Says(text, "\"index\": 2.3}");
        Says(text, "\"epsilon\": 2}");
        Says(text, "[{\"index\": 1.1}, {\"index\": 1.1}]");
        Assert.Equal(2, StructureFile.Parse(text).Layers.Count);
    }

    [Fact]
    public void TooManyPortsNameTheLimit()
    {
        using (ZipArchive archive = ZipFile.Open(PathOf("wide.npz"), ZipArchiveMode.Create))
        {
            AddZeros(archive, "frequency", "<f8", "(1,)", sizeof(double));
            AddZeros(archive, "s", "<c16", "(1, 65, 65)", 2 * sizeof(double) * 65 * 65);
        }

        Refuse("s has 65 ports, and the limit is 64", "convert", PathOf("wide.npz"));
    }

    /// <summary>An array of zeros, in version 1 of NumPy's format.</summary>
    private static void AddZeros(ZipArchive archive, string name, string type, string shape, int bytes)
    {
        byte[] header = Encoding.ASCII.GetBytes($"{{'descr': '{type}', 'fortran_order': False, 'shape': {shape}, }}\n");
        using Stream entry = archive.CreateEntry($"{name}.npy").Open();
        entry.Write([0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header, .. new byte[bytes]]);
    }
}
