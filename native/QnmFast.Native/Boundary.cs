using System.Text;
using QnmFast.IO;

namespace QnmFast.Native;

/// <summary>
/// What every export does at the C boundary: checks pointers, unwraps handles, and turns exceptions into codes.
/// </summary>
internal static unsafe class Boundary
{
    /// <summary>Made beforehand, since there may be no memory for it when it is needed.</summary>
    private static readonly byte[] OutOfMemory = Pinned("There is not enough memory for this call.");

    [ThreadStatic]
    private static byte[]? error, warning, codes, text;

    [ThreadStatic]
    private static Diagnostic[]? diagnostics;

    [ThreadStatic]
    private static Exception? failed;

    [ThreadStatic]
    private static CancellationToken stop;

    public static byte* LastError => Address(error ??= Pinned(""));

    public static byte* LastWarning => Address(warning ??= Pinned(""));

    public static byte* LastCodes => Address(codes ??= Pinned(""));

    /// <summary>The one exception guard.</summary>
    public static int Guard(Action call)
    {
        try
        {
            call();
            return 0;
        }
        catch (Exception failure)
        {
            failed = failure;
            error = failure is OutOfMemoryException ? OutOfMemory : Pinned(failure.Message);
            return failure switch
            {
                ArgumentNullException => 1,
                ArgumentException => 2,
                CallbackException or NumericalException { InnerException: CallbackException } => 8,
                NumericalException => 3,
                OutOfMemoryException => 4,
                InputException => 5,
                OperationCanceledException => 7,
                _ => 6,
            };
        }
    }

    /// <summary>Keeps some results' notes and warnings as this thread's last.</summary>
    public static void Warn(params ReadOnlySpan<IReadOnlyList<string>> lists)
    {
        Diagnostic[] all = [];
        foreach (IReadOnlyList<string> list in lists)
            all = list.Count == 0 ? all : [.. all, .. Diagnostic.Of(list)];
        Keep(all);
    }

    /// <summary>Runs a job under this thread's stop, and keeps what it said as this thread's last warnings.</summary>
    public static T InJob<T>(int threads, Func<Job, T> work)
    {
        var job = new Job { Run = Threads(threads) ?? new RunOptions { Threads = 1 } };
        T result = work(job);
        Keep([.. job.Diagnostics]);
        return result;
    }

    public static void Keep(Diagnostic[] all)
    {
        // Sweeps call this each time, so an empty text is kept and not made anew.
        if (all.Length == 0 && diagnostics is null or [])
            return;
        diagnostics = all;
        codes = Pinned(string.Join('\n', all.Select(each => each.Code)));
        Reword(axis: null);
    }

    /// <summary>Says the last warnings again, with their frequencies on an axis.</summary>
    public static void Reword(SpectralAxis? axis)
    {
        string Line(Diagnostic each) => each.In(axis).Message.ReplaceLineEndings(" ");
        warning = Pinned(string.Join('\n', (diagnostics ?? []).Select(Line)));
    }

    /// <summary>Says the last error again, likewise.</summary>
    public static void RewordError(SpectralAxis? axis)
    {
        if (failed is not null && axis is not null)
            error = Pinned(Diagnostic.OfError(failed).In(axis).Message);
    }

    /// <summary>Keeps a text for C until this thread asks for another.</summary>
    public static byte* Lend(string value) => Address(text = Pinned(value));

    public static string Text(byte* utf8, string name) =>
        Marshal.PtrToStringUTF8((nint)utf8) ?? throw new ArgumentNullException(name);

    public static string? OptionalText(byte* utf8) => utf8 == null || *utf8 == 0 ? null : Text(utf8, "text");

    public static Span<T> Array<T>(T* items, long length, string name)
        where T : unmanaged
    {
        if (length is < 0 or > int.MaxValue)
            throw new ArgumentException(
                Invariant($"The length of {name} is {length}; it must be from 0 to {int.MaxValue}."));
        return items == null && length > 0 ? throw new ArgumentNullException(name) : new Span<T>(items, (int)length);
    }

    /// <summary>A struct that starts with its own size, which is checked.</summary>
    public static ref T Sized<T>(T* value, string name)
        where T : unmanaged
    {
        ArgumentNullException.ThrowIfNull(value, name);
        if (*(int*)value != sizeof(T))
            throw new ArgumentException(
                Invariant($"{name}.size is {*(int*)value}; set it to the struct's size, {sizeof(T)}."));
        return ref *value;
    }

    /// <summary>The same where null stands for a struct of zeros.</summary>
    public static T SizedOrDefault<T>(T* value, string name)
        where T : unmanaged =>
        value == null ? default : Sized(value, name);

    public static T Target<T>(nint handle, string name)
        where T : class
    {
        if (handle == 0)
            throw new ArgumentNullException(name);
        return GCHandle.FromIntPtr(handle).Target as T
            ?? throw new ArgumentException($"{name} is a handle of another kind, or has been freed.");
    }

    /// <summary>The handle is null unless the call succeeds.</summary>
    public static int Create(nint* handle, Func<object> create) => Guard(() =>
    {
        ArgumentNullException.ThrowIfNull(handle);
        *handle = 0;
        *handle = GCHandle.ToIntPtr(GCHandle.Alloc(create()));
    });

    public static void Watch(CancellationToken token) => stop = token;

    /// <summary>How a call is to run: on so many threads, and under whatever stop the calling thread watches.</summary>
    public static RunOptions? Threads(int threads) => threads == 1 && !stop.CanBeCanceled
        ? null
        : new RunOptions { Threads = threads == 0 ? Environment.ProcessorCount : threads, Cancellation = stop };

    /// <summary>Memory that C may point into for as long as the array is held.</summary>
    public static T[] Pinned<T>(ReadOnlySpan<T> items)
        where T : unmanaged
    {
        T[] array = GC.AllocateUninitializedArray<T>(items.Length, pinned: true);
        items.CopyTo(array);
        return array;
    }

    public static byte[] Pinned(string text) => Pinned<byte>(Encoding.UTF8.GetBytes(text + '\0'));

    public static T* Address<T>(T[] pinned)
        where T : unmanaged => pinned.Length == 0 ? null : (T*)Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0);
}

/// <summary>A solver in C returned a code other than zero.</summary>
internal sealed class CallbackException(int code) : Exception(Invariant($"it returned {code}."));
