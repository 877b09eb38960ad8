using System.Numerics.Tensors;

namespace QnmFast.Fitting;

/// <summary>Coefficients for a fit's poles: its own, or the nearest that have no gain.</summary>
/// <param name="Fit">The poles and the delays, with the best coefficients.</param>
/// <param name="Coefficients">A column for each trace.</param>
internal sealed record FittedResidues(PoleFit Fit, Matrix<double> Coefficients)
{
    /// <summary>The largest term that the table may leave out, for data of size 1.</summary>
    private const double Negligible = 1e-13;

    /// <summary>The sum of the squared, weighted residuals, but for one that <see cref="StaticPoint"/> mends.</summary>
    public double Squares()
    {
        Traces traces = Fit.Traces;
        int first = traces.HoldsStatic ? 1 : 0;
        double sum = 0;
        foreach (GroupFit group in Fit.Groups)
        {
            Matrix<double> own = Coefficients[.., group.Group.First..][.., ..group.Group.Count].Copy();
            Matrix<double> model = Fit.Basis.Values(traces.Frequencies, group.Group.Weights, spareRows: 0).Times(own);
            for (int e = 0; e < own.Columns; e++)
            {
                Span<double> measured = group.Data.Column(e)[first..model.Rows];
                sum += double.Pow(TensorPrimitives.Distance<double>(model.Column(e)[first..], measured), 2);
            }
        }

        return sum;
    }

    /// <summary>S without its delays, row by row.</summary>
    public Complex[] At(double frequency)
    {
        Matrix<double> parts = Fit.Basis.Values([frequency], [1], spareRows: 0).Times(Coefficients);
        return Spread(e => new Complex(parts[0, e], parts[1, e]));
    }

    /// <summary>A pole's term at its centre, row by row; or, past the last pole, the constant.</summary>
    public Complex[] Height(int pole) => Spread(e => Fit.Basis.Height(Coefficients.Column(e), pole));

    /// <summary>The first sample, row by row, with the symmetry of the fit.</summary>
    public Complex[] FirstSample() => Spread(e => Fit.Traces.Values[e][0]);

    /// <param name="more">Further lines, each with its height.</param>
    public ModeSet ToModes(params (Complex Pole, Complex[] Height)[] more)
    {
        (Complex Pole, Complex[] Height)[] lines = [.. Fit.Poles.Select((pole, n) => (pole, Height(n))), .. more];
        IEnumerable<Complex[]> residues = lines.Select(line =>
            Array.ConvertAll(line.Height, height => height * new Complex(0, -line.Pole.Imaginary)));
        Complex[] poles = Array.ConvertAll(lines, line => line.Pole);
        Complex[][] terms = [.. residues, Height(Fit.Poles.Length)];
        var options = new ModeSetOptions { Mirror = Fit.Basis.Mirror, Band = Fit.Traces.Band, PortDelays = Fit.Delays };
        return ResidueSplit.Of(poles, terms, options, Fit.Traces.IsSymmetric, pole =>
            -Negligible * Fit.Traces.Size * pole.Imaginary);
    }

    private Complex[] Spread(Func<int, Complex> ofTrace)
    {
        Traces traces = Fit.Traces;
        var matrix = new Complex[traces.Ports * traces.Ports];
        for (int e = 0; e < traces.Entries.Length; e++)
        {
            (int p, int q) = traces.Entries[e];
            matrix[p * traces.Ports + q] = ofTrace(e) / traces.Multiplicity(traces.Entries[e]);
            if (traces.IsSymmetric)
                matrix[q * traces.Ports + p] = matrix[p * traces.Ports + q];
        }

        return matrix;
    }
}
