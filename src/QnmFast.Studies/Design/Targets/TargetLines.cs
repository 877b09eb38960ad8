using QnmFast.Structures;

namespace QnmFast.Studies.Design;

/// <summary>The modes that a design should have, and what lies under them.</summary>
/// <param name="Poles">The poles without loss, by rising frequency.</param>
/// <param name="Inputs">For each, the unit wave that a lossless device absorbs whole at the pole's conjugate.</param>
/// <param name="Band">The frequencies that hold their lines.</param>
/// <param name="AtEnds">|S| of every entry at that band's two ends.</param>
internal sealed record TargetLines(Complex[] Poles, Complex[][] Inputs, FrequencyBand Band, double[][] AtEnds)
{
    /// <summary>More modes than this are fringes, which the spectrum leads to as well.</summary>
    private const int MostModes = 12;

    /// <summary>Null if it has none in the band, or is in the general form, where the criterion fails.</summary>
    public static TargetLines? Of(ModeSet table, FrequencyBand judged)
    {
        if (table.IsGeneral)
            return null;
        ModeSet modes = StackDesign.WithoutFittedBackground(table.Lossless());
        int[] inside =
        [
            .. Enumerable.Range(0, modes.Count)
                .Where(n => judged.Contains(modes.Poles[n].Real) && -modes.Poles[n].Imaginary < judged.Width)
                .OrderBy(n => modes.Poles[n].Real),
        ];
        if (inside.Length is 0 or > MostModes || judged.Width == 0)
            return null;

        Complex[] poles = [.. inside.Select(n => modes.Poles[n])];
        (double from, double to) = FrequencyGrid.Range(poles);
        var band = new FrequencyBand(Math.Max(from, judged.From), Math.Min(to, judged.To));
        int entries = modes.Ports * modes.Ports;
        var s = new Complex[2 * entries];
        ScatteringModel.Create(table.Lossless()).Sweep([band.From, band.To], s);
        Complex[][] inputs = [.. inside.Select(n => StackDesign.Input(modes, n))];
        return new(poles, inputs, band, [.. s.Select(Complex.Abs).Chunk(entries)]);
    }
}
