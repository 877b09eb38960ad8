using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>What a study varies: a list of named numbers, from which any design can be built and measured.</summary>
internal abstract partial class Subject
{
    private readonly List<Parameter> parameters = [];

    public abstract int Ports { get; }

    /// <summary>How designs are solved, and whether they are re-tuned, in words.</summary>
    public abstract string Method { get; }

    /// <summary>Reasons to doubt every design's numbers.</summary>
    public string[] Warnings { get; protected init; } = [];

    /// <summary>The designs worth taking at once: about a tenth of a second of work at most.</summary>
    public abstract int BlockLength { get; }

    public double[] Nominal => [.. parameters.Select(parameter => parameter.Nominal)];

    /// <summary>The parameters that a name such as <c>modes[*].decay</c> stands for.</summary>
    public Parameter[] Parameters(JsonInput name)
    {
        Parameter[] found =
        [
            .. parameters.Where(parameter =>
                name.Text() == parameter.Name || name.Text() == FirstIndex().Replace(parameter.Name, "[*]", 1)),
        ];
        return found.Length > 0
            ? found
            : throw name.Error(
                $"there is no parameter {TextFile.Quote(name.Text())}; they are "
                    + $"{string.Join(", ", parameters.Take(9).Select(parameter => parameter.Name))}, …, counted from 0.");
    }

    /// <summary>Writes measure m of design i at <c>results[m][i]</c>, and why a design failed in <paramref name="failures"/>.</summary>
    public virtual void MeasureAll(double[][] designs, Measure[] measures, double[][] results, string?[] failures)
    {
        for (int i = 0; i < designs.Length; i++)
            MeasureOne(designs, i, measures, results, failures);
    }

    protected void MeasureOne(double[][] designs, int i, Measure[] measures, double[][] results, string?[] failures)
    {
        try
        {
            Complex[] s = Spectrum(designs[i]);
            for (int m = 0; m < measures.Length; m++)
                results[m][i] = measures[m].Objective.Evaluate(s, Ports);
        }
        catch (Exception error) when (error is ArgumentException or NumericalException)
        {
            failures[i] = error.ForUser();
        }
    }

    protected void Declare(string name, double nominal, Dimension dimension = Dimension.None, double line = 0) =>
        parameters.Add(new Parameter(name, parameters.Count, nominal, dimension, line));

    /// <summary>The slots in which a design is not nominal.</summary>
    protected IEnumerable<int> Changed(double[] design) =>
        parameters.Where(parameter => design[parameter.Slot] != parameter.Nominal).Select(parameter => parameter.Slot);

    protected abstract Complex[] Spectrum(double[] design);

    [GeneratedRegex(@"\[\d+\]")]
    private static partial Regex FirstIndex();
}
