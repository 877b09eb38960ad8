namespace QnmFast.IO;

/// <summary>A device over the ranges of a map.</summary>
internal interface IMapSource
{
    TypedSteps[] Varied { get; }

    /// <summary>The doubts that only computing the map shows.</summary>
    IEnumerable<Diagnostic> Afterwards => [];

    /// <summary>So many even points of its band.</summary>
    Grid EvenGrid(long points);

    /// <summary>The spectrum at the values of the varied parameters that an array holds whenever it is swept.</summary>
    SpectrumSource Following(double[] varied, SpectrumQuantity quantity);
}
