namespace QnmFast.Fitting;

/// <summary>A model of a window with its baseline and heights: fitted, or foretold from a fit nearby.</summary>
/// <param name="window">The data.</param>
/// <param name="model">The poles, the cables and the baseline's degree.</param>
internal class LineSolution(Window window, LineModel model)
{
    public Window Window => window;

    public LineModel Model => model;

    public Complex[] Poles => model.Poles;

    public int Traces => model.Turns.Length;

    /// <summary>A column for each trace: the polynomials', the lines', and then any conjugates'.</summary>
    public Matrix<Complex> Coefficients { get; } =
        new(model.Degree + 1 + (window.Data.IsPower ? 2 : 1) * model.Poles.Length, model.Turns.Length);

    /// <summary>The sum of the squared residuals.</summary>
    public double Squares { get; init; }

    /// <summary>The number of residuals that tell as much as one independent value: 1 for noise.</summary>
    public virtual double Redundancy => 1;

    public double Rms => Math.Sqrt(Squares / window.Count / Traces);

    /// <summary>The real numbers that the fit has taken from the data.</summary>
    public int Unknowns => (Parts * (Coefficients.Rows + 1) - 1) * Traces + model.PerLine * Poles.Length;

    /// <summary>Those that are left.</summary>
    public int Freedom => Parts * window.Count * Traces - Unknowns;

    /// <summary>That of one of them.</summary>
    public double Variance => Squares / Math.Max(1, Freedom);

    private int Parts => window.Data.IsPower ? 1 : 2;

    public Complex Height(int line, int trace) => Coefficients[model.Degree + 1 + line, trace];

    /// <summary>A line's height in every trace.</summary>
    public Complex[] Heights(int line)
    {
        var heights = new Complex[Traces];
        for (int e = 0; e < heights.Length; e++)
            heights[e] = Height(line, e);
        return heights;
    }

    /// <summary>A line's largest height in any trace.</summary>
    public double Tallest(int line) => Math.Sqrt(Heights(line).Max(ComplexVector.SquaredMagnitude));

    /// <summary>Whether a pole lies on a far taller one, and only corrects that one's shape.</summary>
    public bool IsCorrection(int line)
    {
        const double Share = 0.03, OnTop = 0.5;

        // A line that was taken out is known only roughly, and so is corrected by more.
        const double KnownShare = 10 * Share;
        bool IsOnTop(Complex pole) => PoleCandidates.Overlap(pole, Poles[line]) > OnTop;
        for (int n = 0; n < Poles.Length; n++)
        {
            if (n != line && IsOnTop(Poles[n]) && Tallest(line) < Share * Tallest(n))
                return true;
        }

        return Array.Exists(
            window.Known,
            known => IsOnTop(known.Pole) && Tallest(line) < KnownShare * known.Heights.Max(Complex.Abs));
    }

    /// <summary>A line as other windows see it, with this one's cable.</summary>
    public KnownLine Known(int line)
    {
        Complex[] heights = Heights(line);
        for (int e = 0; e < heights.Length; e++)
            heights[e] *= Turn(e, Poles[line]);
        return new(Poles[line], heights);
    }

    /// <summary>A trace's cable at any frequency; or its inverse.</summary>
    public Complex Turn(int trace, Complex frequency, int power = 1) => model.Turns[trace] == 0
        ? 1
        : Complex.Exp(new Complex(0, power * model.Turns[trace]) * window.PlaceOf(frequency));
}
