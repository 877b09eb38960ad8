namespace QnmFast;

/// <summary>Valid input for which a calculation could not reach a result that can be trusted.</summary>
public sealed class NumericalException : Exception
{
    /// <summary>Says what failed, and what to try.</summary>
    public NumericalException(string message)
        : base(message)
    {
    }

    internal NumericalException(Phrase phrase, Exception? cause = null)
        : base(phrase.ToString(), cause) => this.Saying(phrase);
}
