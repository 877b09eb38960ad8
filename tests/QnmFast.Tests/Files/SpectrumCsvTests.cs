using System.Text;

namespace QnmFast.Tests;

public class SpectrumCsvTests : Workspace
{
    private const string Level = "-6.020599913279624";

    /// <summary>Each holds S21 = 0.5∠30° in exp(+jωt) at 2 GHz.</summary>
    [Theory]
    [InlineData(" f (GHz), |S[2][1]| (dB), arg(S[2][1]) (deg.)\n +2.0e+00, " + Level + ", +3.0e+01\n")]
    [InlineData("\"w [mm]\",\"Freq [GHz]\",\"dB(S(2,1)) []\",\"cang_deg(S(2,1)) [deg]\"\n3,2," + Level + ",390\n")]
    [InlineData("\"Freq [GHz]\",\"mag(S(2:1,1:1)) [] - w='1mm'\",\"ang_rad(S(2:1,1:1)) [rad] - w='1mm'\"\n2,0.5,0.5235987755982988\n")]
    [InlineData("Freq [GHz]\tre(St(P10_T1,P9_T1)) []\tim(St(P10_T1,P9_T1)) []\n2\t0.4330127018922193\t0.25\n")]
    [InlineData("!CSV A.01.01\n!Source: Standard\n\nBEGIN CH1_DATA\nFreq(GHz),S21(DB),S21(DEG)\n2," + Level
        + ",30\nEND\n\n")]
    [InlineData("BEGIN CH1_DATA\nFREQ(GHZ);S21(REAL);S21(IMAG)\n2;0.4330127018922193;0.25\nEND\n")]
    [InlineData("# Version 1.00\n#\nfreq[GHz];re:Trc1_S21;im:Trc1_S21;\n2;0,4330127018922193;0,25;\n")]
    [InlineData("freq[GHz];db:Trc2_S21;ang:Trc2_S21;\n2;" + Level + ";30;\n")]
    [InlineData("Frequency (GHz),S21 Log Mag (dB),S21 Phase (°)\n2," + Level + ",30\n")]
    [InlineData("# convention: engineering\nfrequency (GHz),s21_re,s21_im\n2,0.4330127018922193,0.25\n")]
    [InlineData("# convention: physics\nFreq(GHz),S21(MAG),S21(DEG)\n2,0.5,-30\n")]
    [InlineData("frequency (GHz),db21,phase21\n2," + Level + ",-0.5235987755982988\n")]
    [InlineData("frequency (GHz),Re(S21),Im(S21)\n2,0.4330127018922193,-0.25\n")]
    public void LayoutIsReadInItsConvention(string text)
    {
        var spectrum = Spectrum.Read(Save("s.csv", text));
        Assert.Equal(("GHz", 2, 2.0), (spectrum.Unit, spectrum.Ports, Assert.Single(spectrum.Frequencies.ToArray())));
        Assert.Equal([true, true, false, true], spectrum.S.ToArray().Select(Complex.IsNaN));
        Near(new(Math.Sqrt(3) / 4, -0.25), spectrum.S.Span[2], 1e-15);
    }

    [Theory]
    [InlineData("f,s21_mag,s21_phase\n1,0.5,2\n", "degrees or in radians")]
    [InlineData("f,S21\n1,0.5\n", "is not a complex entry")]
    [InlineData("f,S21(MAG),S21(DEG)\n1,-3,2\n", "if it is in decibels")]
    [InlineData("f,s21_re\n1,0.5\n", "its real and its imaginary part")]
    [InlineData("f,s11_re,s11_im\n1,NaN,NaN\n2,0,1\n", "throughout")]
    [InlineData("BEGIN CH1\nFreq(Hz),S11(DB)\n1,-3\nEND\nBEGIN CH2\nFreq(Hz),S22(DB)\n1,-3\nEND\n",
        "line 5: a second block")]
    [InlineData("\"w [mm]\",\"Freq [GHz]\",\"dB(S(1,1)) []\"\n1,5,-3\n2,5,-4\n", "several spectra")]
    [InlineData("\"Freq [GHz]\",\"dB(S(1,1)) [] - w='1mm'\",\"dB(S(1,1)) [] - w='2mm'\"\n5,-3,-4\n", "hold one entry")]
    public void WhatIsAmbiguousIsRefused(string text, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => Spectrum.Read(Save("s.csv", text))).Message,
            StringComparison.Ordinal);

    [Fact]
    public void OneDesignIsPickedAndOtherColumnsAreNamed()
    {
        string path = Save(
            "s.csv",
            "\"w [mm]\",\"Freq [GHz]\",\"dB(S(1,1)) []\",\"dB(S(1,1))-dB(S(2,1)) []\"\n1,5,-10,0\n2,5,-20,0\n");
        var spectrum = Spectrum.Read(path, new() { Select = new Dictionary<string, string> { ["w"] = "2" } });
        Near(0.01, Assert.Single(spectrum.Power.ToArray()), 1e-17);
        Assert.Contains(
            spectrum.Notes,
            note => note.Contains("not read: \"w [mm]\", \"dB(S(1,1))-dB(S(2,1)) []\"", StringComparison.Ordinal));
    }

    /// <summary>Longer than every buffer, with line ends and quoted cells that fall across their edges.</summary>
    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("latin1", "\r\r\n")]
    public void LongFileIsReadWholeAndAnErrorNamesItsLine(string encoding, string end)
    {
        const int Rows = 60_000;
        string text = $"frequency;s11_re;s11_im;remark{end}"
            + string.Concat(
                Enumerable.Range(0, Rows)
                    .Select(i => Invariant($"{i};{i},5;-{i};{(i % 7 == 0 ? $"\"é{end}b\"" : "µ")}{end}")));
        var spectrum = Spectrum.Read(Save("s.csv", text, Encoding.GetEncoding(encoding)));
        Assert.Equal(Enumerable.Range(0, Rows).Select(i => new Complex(i + 0.5, -i)), spectrum.S.ToArray());

        string spoiled = Save("s.csv", text + "1;2.5;3", Encoding.GetEncoding(encoding));
        Assert.Equal(text.Count('\n') + 1, Assert.Throws<InputException>(() => Spectrum.Read(spoiled)).Line);
    }
}
