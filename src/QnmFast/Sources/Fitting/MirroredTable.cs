using QnmFast.Fitting;

namespace QnmFast;

/// <summary>A band's table refitted with mirror modes and a real background, as a real state space needs.</summary>
/// <param name="Modes">
/// A general set with the same S on the band. Elsewhere it is stable, but need not be passive.
/// </param>
/// <param name="Error">The largest change in an entry of S on the band.</param>
public sealed record MirroredTable(ModeSet Modes, Peak Error)
{
    /// <summary>How many poles are added under the band, in turn, to make up for the mirrors' tails.</summary>
    private static readonly int[] Additions = [0, 3, 6, 12, 20, 32];

    /// <summary>
    /// Keeps a table's poles, and fits their residues to its S on the band and to conj S on the mirrored band.
    /// </summary>
    /// <param name="table">Modes with a <see cref="ModeSet.Band"/> of frequencies that are not negative.</param>
    /// <param name="tolerance">The change in S to aim for; see <see cref="Error"/> for the one reached.</param>
    public static MirroredTable Of(ModeSet table, double tolerance = 1e-7)
    {
        ArgumentNullException.ThrowIfNull(table);
        if (table.Band is not { From: >= 0 } band || !(tolerance > 0))
            throw new ArgumentException(
                "Adding mirrors needs a positive tolerance, and a band of frequencies that are not negative.");
        var model = ScatteringModel.Create(table.WithPortDelays([]));
        var options = new ModeSetOptions { Band = band };
        Candidate? best = null;
        foreach (int count in Additions.TakeWhile(_ => best?.IsWithin(tolerance) != true))
        {
            Complex[] poles =
                [.. model.Poles.ToArray().Concat(GeneralTable.Arc(band, count)).Select(RightHalf).Distinct()];
            Sample[] samples = Resolve(model, band, poles);
            Complex[][] terms = RealTerms(poles, samples, band, tolerance);
            var mirrored = ScatteringModel.Create(
                ResidueSplit.Of(poles, terms, options, Reciprocity.IsReciprocal(table), tolerance));
            best = new Candidate(mirrored, Misfit.Of(mirrored, samples)).OrBetter(best);
        }

        return new MirroredTable(best!.Model.Modes.WithPortDelays(table.PortDelays), best.Error);
    }

    private static Complex RightHalf(Complex pole) =>
        new(Mirrors.IsOnAxis(pole) ? 0 : Math.Abs(pole.Real), pole.Imaginary);

    private static Sample[] Resolve(ScatteringModel model, FrequencyBand band, Complex[] poles)
    {
        double[] grid = Target.Grid(band, poles, pieces: 1);
        var s = new Complex[grid.Length * model.Ports * model.Ports];
        model.Sweep(grid, s);
        return Sample.From(grid, s, model.Ports);
    }

    /// <summary>
    /// The problem is its own mirror image, so its solution is too; averaging takes out the rounding.
    /// </summary>
    private static Complex[][] RealTerms(Complex[] poles, Sample[] samples, FrequencyBand band, double tolerance)
    {
        Complex[] both = [.. poles.Union(poles.Select(Mirrors.Of))];
        IEnumerable<Sample> images =
            samples.Select(sample => new Sample(-sample.Frequency, Array.ConvertAll(sample.S, Complex.Conjugate)));
        Complex[][] terms =
            ResidueFit.Solve(both, [.. samples, .. images], pole => band.DistanceTo(RightHalf(pole)), tolerance);

        Complex[] Averaged(Complex pole, int n) =>
            [
                .. terms[n].Zip(terms[Array.IndexOf(both, Mirrors.Of(pole))], (own, mirror) =>
                    (own - mirror.Conjugate()) / 2),
            ];
        return [.. poles.Select(Averaged), Array.ConvertAll(terms[^1], entry => new Complex(entry.Real, 0))];
    }
}
