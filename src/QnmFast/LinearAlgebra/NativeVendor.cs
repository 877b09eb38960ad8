using System.Runtime.InteropServices;

namespace QnmFast.LinearAlgebra;

/// <summary>
/// What differs between native LAPACK libraries: how each names itself, and how it is kept to one thread.
/// </summary>
internal sealed unsafe class NativeVendor
{
    private readonly ThreadPolicy threads = new();

    /// <exception cref="EntryPointNotFoundException">The library takes 64-bit integers.</exception>
    public NativeVendor(nint library)
    {
        if (NativeLibrary.TryGetExport(library, "MKL_Get_Version_String", out nint version))
        {
            // MKL's runtime takes its width of integer from this at its first call, and 64 bits would overrun ours.
            if (Environment.GetEnvironmentVariable("MKL_INTERFACE_LAYER")?.Contains("ILP64",
                StringComparison.OrdinalIgnoreCase) == true)
                throw new EntryPointNotFoundException(
                    "MKL_INTERFACE_LAYER=ILP64 makes it take 64-bit integers; unset that, or set LP64");
            const int Length = 256;
            byte* text = stackalloc byte[Length];
            new Span<byte>(text, Length).Clear();
            ((delegate* unmanaged[Cdecl]<byte*, int, void>)version)(text, Length - 1);
            Name = "mkl";
            Version = Marshal.PtrToStringUTF8((nint)text)!.Trim();
            threads = new MklThreads(library);
        }
        else if (NativeLibrary.TryGetExport(library, "openblas_get_config", out version))
        {
            Name = "openblas";
            Version = Marshal.PtrToStringUTF8(((delegate* unmanaged[Cdecl]<nint>)version)())!.Trim();
            if (Version.Contains("USE64BITINT", StringComparison.Ordinal))
                throw new EntryPointNotFoundException(
                    "it takes 64-bit integers, and the 32-bit (LP64) build is needed");
            threads = ThreadPolicy.OfOpenBlas(library);
        }
    }

    public string Name { get; } = "lapack";

    public string Version { get; } = "a native LAPACK";

    /// <summary>
    /// Keeps the library on the calling thread until disposed, and then gives the host program its setting back.
    /// </summary>
    public Scope OneThread() => new(threads, threads.Enter());

    public readonly ref struct Scope(ThreadPolicy threads, int saved)
    {
        public void Dispose() => threads.Leave(saved);
    }
}
