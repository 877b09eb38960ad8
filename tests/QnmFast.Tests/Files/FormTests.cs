namespace QnmFast.Tests;

public class FormTests : Workspace
{
    private ModeTable Read(string text, TableOptions? options = null) => ModeTable.Read(Save("t.csv", text), options);

    [Fact]
    public void AGeneralTableReadsBackExactly()
    {
        ModeSet bare = GeneralFormTests.Arbitrary(3, 2, mirror: false);
        Complex[] errors = [new(1e-9, 2e-9), Complex.NaN, new(0, 3)];
        ModeSet modes = new(
            bare.Poles,
            bare.Couplings,
            2,
            bare.Options with { Band = new(-0.1, 1 / 3.0), PoleErrors = errors });
        AtomicFile.Write(PathOf("t.csv"), new ModeTable(modes).Write);
        ModeSet read = ModeTable.Read(PathOf("t.csv")).Modes;
        static Complex[] All(ModeSet set) =>
            [.. set.Poles, .. set.Couplings, .. set.InputCouplings, .. set.Direct, .. set.PoleErrors];
        Assert.Equal(All(modes), All(read));
        Assert.Equal(modes.Band, read.Band);
    }

    [Theory]
    [InlineData("frequency,decay,d1,k1\n2,0.1,1+1i,0.05\n")]
    [InlineData("# convention: engineering\nfrequency;decay;d1;Re(k1);Im(k1)\n2;0,1;1-1i;0,05;0\n")]
    [InlineData("# unit: GHz\nfrequency (MHz),decay,d1,k1\n2000,100,1+1i,50\n")]
    public void InputCouplingsFollowTheConventionAndTheUnit(string body)
    {
        Complex expected = 0.5 - new Complex(0.05, 0.05) / (Complex.ImaginaryOne * (1.9 - new Complex(2, -0.1)));
        Near([expected], Read("# form: residues\n# mirror: false\n# direct: 0.5\n" + body).Modes.Sweep(1.9), 1e-14);
    }

    [Fact]
    public void CommentsAndColumnsThatOnlyLookLikeTheFormChangeNothing()
    {
        ModeTable table = Read(
            "# form: ring\n# band: 8-12 GHz\n# band: X\nfrequency,decay,d1,k1,frequency_error\n2,0.1,1,stiff,small\n");
        Assert.Equal((false, null, 0), (table.Modes.IsGeneral, table.Modes.Band, table.Modes.PoleErrors.Length));
        Assert.Equal(Read("frequency,decay,d1\n2,0.1,1\n").Modes.Sweep(1.9), table.Modes.Sweep(1.9));
        Assert.Contains(
            "no columns k1",
            Read("# form: residues\nfrequency,decay,d1\n2,0.1,1\n").Notes[0],
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("frequency,decay,d1,d2,k1\n2,0.1,1,1,1\n", "no k2")]
    [InlineData("frequency,decay,d1,k1,k2\n2,0.1,1,1,1\n", "k1 to k1")]
    [InlineData("frequency,decay,d1,k1\n-2,0.1,1,1\n", "mirrors are implied")]
    [InlineData("frequency,decay,d1,k1,lossy_frequency,lossy_decay\n2,0.1,1,1,2,0.2\n", "no lossy poles")]
    public void AMalformedGeneralTableIsRefused(string body, string cause) =>
        Refuse(cause, "sweep", Save("t.csv", "# form: residues\n" + body));
}
