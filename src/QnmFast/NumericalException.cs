namespace QnmFast;

/// <summary>Valid input for which a calculation could not reach a result that can be trusted.</summary>
/// <param name="message">What failed, and what to try.</param>
public sealed class NumericalException(string message) : Exception(message);
