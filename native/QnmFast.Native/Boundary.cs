using System.Text;
using QnmFast.IO;

namespace QnmFast.Native;

/// <summary>What every export does at the C boundary: checks pointers, unwraps handles, and turns exceptions into codes.</summary>
internal static unsafe class Boundary
{
    /// <summary>Made beforehand, since there may be no memory for it when it is needed.</summary>
    private static readonly byte[] OutOfMemory = Pinned("There is not enough memory for this call.");

    [ThreadStatic]
    private static byte[]? error, warning;

    public static byte* LastError => Address(error ??= Pinned(""));

    public static byte* LastWarning => Address(warning ??= Pinned(""));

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
            error = failure is OutOfMemoryException ? OutOfMemory : Pinned(failure.Message);
            return failure switch
            {
                ArgumentNullException => 1,
                ArgumentException => 2,
                NumericalException => 3,
                OutOfMemoryException => 4,
                InputException => 5,
                _ => 6,
            };
        }
    }

    public static void Warn(IEnumerable<string> lines) =>
        warning =
            lines.Any() ? Pinned(string.Join('\n', lines))
            : warning is [_, _, ..] ? null
            : warning;

    public static Span<T> Array<T>(T* items, long length, string name)
        where T : unmanaged =>
        length is < 0 or > int.MaxValue
            ? throw new ArgumentException(Invariant($"The length of {name} is {length}; it must be from 0 to {int.MaxValue}."))
        : items == null && length > 0 ? throw new ArgumentNullException(name)
        : new Span<T>(items, (int)length);

    public static T Target<T>(nint handle, string name)
        where T : class =>
        handle == 0 ? throw new ArgumentNullException(name)
        : GCHandle.FromIntPtr(handle).Target as T ?? throw new ArgumentException($"{name} is a handle of another kind, or has been freed.");

    /// <summary>The handle is null unless the call succeeds.</summary>
    public static int Create(nint* handle, Func<object> create) => Guard(() =>
    {
        ArgumentNullException.ThrowIfNull(handle);
        *handle = 0;
        *handle = GCHandle.ToIntPtr(GCHandle.Alloc(create()));
    });

    public static RunOptions? Threads(int threads) =>
        threads switch
        {
            0 => new RunOptions(),
            1 => null,
            _ => new RunOptions { Threads = threads },
        };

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
