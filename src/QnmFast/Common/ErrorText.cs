namespace QnmFast;

/// <summary>Exceptions as a user should read them.</summary>
internal static class ErrorText
{
    public const string OutOfMemory =
        "There is not enough memory for this. "
        + "Use fewer points, modes, ports, harmonics or threads, or raise the process's memory limit.";

    /// <summary>The message without the parameter name that .NET appends, which means nothing outside code.</summary>
    public static Phrase ForUser(this Exception error)
    {
        string message = error is OutOfMemoryException ? OutOfMemory : error.Message.Split(" (Parameter '")[0];
        return error.Data[nameof(Phrase)] as Phrase ?? (Phrase)$"{message}";
    }

    /// <summary>Keeps an error's frequencies as numbers, for a front end to give in the user's unit.</summary>
    public static TException Saying<TException>(this TException error, Phrase phrase)
        where TException : Exception
    {
        error.Data[nameof(Phrase)] = phrase;
        return error;
    }

    public static ArgumentException Refusal(Phrase phrase, string? parameter = null) =>
        new ArgumentException(phrase.ToString(), parameter).Saying(phrase);
}
