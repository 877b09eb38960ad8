namespace QnmFast.IO;

/// <summary>Takes a spectrum a piece at a time, so that one of any length is written in constant memory.</summary>
public interface ISpectrumWriter
{
    /// <summary>Appends rows.</summary>
    /// <param name="frequencies">The next frequencies.</param>
    /// <param name="values">
    /// Their values row by row. For S these are the doubles of a sweep's output, in exp(−iωt).
    /// </param>
    void Write(ReadOnlySpan<double> frequencies, ReadOnlySpan<double> values);

    /// <summary>Ends the file, and leaves the stream open.</summary>
    void Complete();
}
