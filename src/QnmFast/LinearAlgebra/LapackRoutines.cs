using System.Runtime.InteropServices;

// Complex entries are void*, so that one type serves where the real form of a routine takes the same arguments.
using unsafe Dgeev = delegate* unmanaged[Cdecl]<
    byte*, byte*, int*, double*, int*, double*, double*, double*, int*, double*, int*, double*, int*, int*,
    nint, nint, void>;
using unsafe Dgesdd = delegate* unmanaged[Cdecl]<
    byte*, int*, int*, double*, int*, double*, double*, int*, double*, int*, double*, int*, int*, int*, nint, void>;
using unsafe Dsyevd = delegate* unmanaged[Cdecl]<
    byte*, byte*, int*, double*, int*, double*, double*, int*, int*, int*, int*, nint, nint, void>;
using unsafe Gemm = delegate* unmanaged[Cdecl]<
    byte*, byte*, int*, int*, int*, void*, void*, int*, void*, int*, void*, void*, int*, nint, nint, void>;
using unsafe Geqrf = delegate* unmanaged[Cdecl]<int*, int*, void*, int*, void*, void*, int*, int*, void>;
using unsafe Getrf = delegate* unmanaged[Cdecl]<int*, int*, void*, int*, int*, int*, void>;
using unsafe Getrs = delegate* unmanaged[Cdecl]<byte*, int*, int*, void*, int*, int*, void*, int*, int*, nint, void>;
using unsafe Orgqr = delegate* unmanaged[Cdecl]<int*, int*, int*, void*, int*, void*, void*, int*, int*, void>;
using unsafe Potrf = delegate* unmanaged[Cdecl]<byte*, int*, void*, int*, int*, nint, void>;
using unsafe Potrs = delegate* unmanaged[Cdecl]<byte*, int*, int*, void*, int*, void*, int*, int*, nint, void>;
using unsafe Zgeev = delegate* unmanaged[Cdecl]<
    byte*, byte*, int*, void*, int*, void*, void*, int*, void*, int*, void*, int*, double*, int*, nint, nint, void>;
using unsafe Zgesdd = delegate* unmanaged[Cdecl]<
    byte*, int*, int*, void*, int*, double*, void*, int*, void*, int*, void*, int*, double*, int*, int*, nint, void>;

namespace QnmFast.LinearAlgebra;

/// <summary>
/// A library's Fortran symbols, with 32-bit integers. Every argument goes by address, and each character argument adds
/// a hidden length at the end. The routines zposv, zgesv and dsyrk are avoided because some builds of MKL lack them.
/// </summary>
/// <exception cref="EntryPointNotFoundException">The library lacks a routine.</exception>
internal sealed unsafe class LapackRoutines(nint library)
{
    public readonly Potrf Zpotrf = (Potrf)Export(library, "zpotrf");
    public readonly Potrf Dpotrf = (Potrf)Export(library, "dpotrf");
    public readonly Potrs Zpotrs = (Potrs)Export(library, "zpotrs");
    public readonly Potrs Dpotrs = (Potrs)Export(library, "dpotrs");
    public readonly Getrf Zgetrf = (Getrf)Export(library, "zgetrf");
    public readonly Getrf Dgetrf = (Getrf)Export(library, "dgetrf");
    public readonly Getrs Zgetrs = (Getrs)Export(library, "zgetrs");
    public readonly Getrs Dgetrs = (Getrs)Export(library, "dgetrs");
    public readonly Gemm Zgemm = (Gemm)Export(library, "zgemm");
    public readonly Gemm Dgemm = (Gemm)Export(library, "dgemm");
    public readonly Zgeev Zgeev = (Zgeev)Export(library, "zgeev");
    public readonly Dgeev Dgeev = (Dgeev)Export(library, "dgeev");
    public readonly Zgesdd Zgesdd = (Zgesdd)Export(library, "zgesdd");
    public readonly Dgesdd Dgesdd = (Dgesdd)Export(library, "dgesdd");
    public readonly Dsyevd Dsyevd = (Dsyevd)Export(library, "dsyevd");
    public readonly Geqrf Dgeqrf = (Geqrf)Export(library, "dgeqrf");
    public readonly Geqrf Zgeqrf = (Geqrf)Export(library, "zgeqrf");
    public readonly Orgqr Dorgqr = (Orgqr)Export(library, "dorgqr");
    public readonly Orgqr Zungqr = (Orgqr)Export(library, "zungqr");

    private static nint Export(nint library, string name) =>
        NativeLibrary.TryGetExport(library, name + "_", out nint address)
        || NativeLibrary.TryGetExport(library, name, out address)
            ? address
            : throw new EntryPointNotFoundException($"it does not export {name}_");
}
