namespace QnmFast.IO;

/// <summary>Exceptions as a user should read them.</summary>
internal static class ErrorText
{
    /// <summary>The message without the parameter name that .NET appends, which means nothing outside code.</summary>
    public static string ForUser(this Exception error) => error.Message.Split(" (Parameter '")[0];
}
