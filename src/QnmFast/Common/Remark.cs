namespace QnmFast;

/// <summary>Every kind of note. Its public code is <c>note-</c> and then its name, so none may be renamed.</summary>
internal enum Remark
{
    Assumed,
    LeftOut,
    Converted,
    Corrected,
    Layout,
    Method,
    Accuracy,
    Found,
}
