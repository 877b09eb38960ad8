namespace QnmFast;

/// <summary>A mode that cannot be part of a <see cref="ModeSet"/>.</summary>
public sealed class ModeException : ArgumentException
{
    internal ModeException(int mode, string cause, int? otherMode = null)
        : base(Invariant($"Mode {mode}: {cause}{(otherMode is null ? "" : $" (see mode {otherMode})")}."))
    {
        Mode = mode;
        Cause = cause;
        OtherMode = otherMode;
    }

    /// <summary>The mode's position in the input, from zero.</summary>
    public int Mode { get; }

    /// <summary>The position of the mode that it clashes with, if there is one.</summary>
    public int? OtherMode { get; }

    /// <summary>What is wrong, without the position.</summary>
    public string Cause { get; }
}
