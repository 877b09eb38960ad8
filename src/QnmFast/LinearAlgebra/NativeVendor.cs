using System.Runtime.InteropServices;

namespace QnmFast.LinearAlgebra;

/// <summary>What differs between native LAPACK libraries: how each names itself, and how it is kept to one thread.</summary>
internal sealed unsafe class NativeVendor
{
    private readonly delegate* unmanaged[Cdecl]<int, int> setMklThreads;
    private readonly delegate* unmanaged[Cdecl]<int, void> setOpenBlasThreads;
    private readonly delegate* unmanaged[Cdecl]<int> getOpenBlasThreads;
    private readonly Lock gate = new();
    private int callsInProgress;
    private int hostThreads;

    public NativeVendor(nint library)
    {
        if (NativeLibrary.TryGetExport(library, "MKL_Get_Version_String", out nint version))
        {
            const int Length = 256;
            byte* text = stackalloc byte[Length];
            new Span<byte>(text, Length).Clear();
            ((delegate* unmanaged[Cdecl]<byte*, int, void>)version)(text, Length - 1);
            (Name, Version) = ("mkl", Marshal.PtrToStringUTF8((nint)text)!.Trim());
            setMklThreads = (delegate* unmanaged[Cdecl]<int, int>)NativeLibrary.GetExport(library, "MKL_Set_Num_Threads_Local");
        }
        else if (NativeLibrary.TryGetExport(library, "openblas_get_config", out version))
        {
            (Name, Version) = ("openblas", Marshal.PtrToStringUTF8(((delegate* unmanaged[Cdecl]<nint>)version)())!.Trim());
            if (Version.Contains("USE64BITINT", StringComparison.Ordinal))
                throw new EntryPointNotFoundException("it takes 64-bit integers, and the 32-bit (LP64) build is needed");
            setOpenBlasThreads = (delegate* unmanaged[Cdecl]<int, void>)NativeLibrary.GetExport(library, "openblas_set_num_threads");
            getOpenBlasThreads = (delegate* unmanaged[Cdecl]<int>)NativeLibrary.GetExport(library, "openblas_get_num_threads");
        }
    }

    public string Name { get; } = "lapack";

    public string Version { get; } = "a native LAPACK";

    /// <summary>Keeps the library on the calling thread until disposed, and then gives the host program its setting back.</summary>
    public Scope OneThread()
    {
        if (setOpenBlasThreads != null)
        {
            // OpenBLAS has one setting for the process: the first call in changes it and the last one out restores it.
            lock (gate)
            {
                if (callsInProgress++ == 0 && (hostThreads = getOpenBlasThreads()) != 1)
                    setOpenBlasThreads(1);
            }
        }

        return new Scope(this, setMklThreads != null ? setMklThreads(1) : 0);
    }

    public readonly ref struct Scope(NativeVendor vendor, int mklThreads)
    {
        public void Dispose()
        {
            if (vendor.setMklThreads != null)
                vendor.setMklThreads(mklThreads);
            if (vendor.setOpenBlasThreads == null)
                return;
            lock (vendor.gate)
            {
                if (--vendor.callsInProgress == 0 && vendor.hostThreads != 1)
                    vendor.setOpenBlasThreads(vendor.hostThreads);
            }
        }
    }
}
