using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace QnmFast.LinearAlgebra;

/// <summary>
/// What surrounds a call to a native LAPACK so that it stays on the calling thread, and so gives the same bits at every
/// run. This base does nothing, for a library that is not known.
/// </summary>
internal unsafe class ThreadPolicy
{
    /// <summary>A library that is opened twice has one state, and so must have one policy.</summary>
    private static readonly ConcurrentDictionary<nint, ThreadPolicy> Opened = new();

    public static ThreadPolicy OfOpenBlas(nint library) => Opened.GetOrAdd(library, ForBuild);

    /// <summary>Returns what <see cref="Leave"/> needs to restore the host program's setting.</summary>
    public virtual int Enter() => 0;

    public virtual void Leave(int saved)
    {
    }

    private static ThreadPolicy ForBuild(nint library)
    {
        const int Serial = 0, OpenMP = 2;
        return ((delegate* unmanaged[Cdecl]<int>)NativeLibrary.GetExport(library, "openblas_get_parallel"))() switch
        {
            Serial => new OneCallAtATime(),

            // A library's exports include those of the runtime that it links, except on Windows. There OpenBLAS passes
            // its count on.
            OpenMP when NativeLibrary.TryGetExport(library, "omp_set_num_threads", out _) =>
                new CountPerThread(library, "omp_get_max_threads", "omp_set_num_threads"),
            OpenMP => new CountPerThread(library, "openblas_get_num_threads", "openblas_set_num_threads"),
            _ => new CountPerProcess(library),
        };
    }

    /// <summary>OpenBLAS's serial build shares its buffers between callers without a lock.</summary>
    private sealed class OneCallAtATime : ThreadPolicy
    {
        private readonly Lock gate = new();

        public override int Enter()
        {
            gate.Enter();
            return 0;
        }

        public override void Leave(int saved) => gate.Exit();
    }

    /// <summary>
    /// Its OpenMP build asks the OpenMP runtime at each call, which keeps a count for each calling thread.
    /// </summary>
    private sealed class CountPerThread(nint library, string getter, string setter) : ThreadPolicy
    {
        private readonly delegate* unmanaged[Cdecl]<int> get =
            (delegate* unmanaged[Cdecl]<int>)NativeLibrary.GetExport(library, getter);
        private readonly delegate* unmanaged[Cdecl]<int, void> set =
            (delegate* unmanaged[Cdecl]<int, void>)NativeLibrary.GetExport(library, setter);

        public override int Enter()
        {
            int saved = get();
            set(1);
            return saved;
        }

        public override void Leave(int saved) => set(saved);
    }

    /// <summary>
    /// Its pthreads build has one count: the first call in changes it, and the last one out restores it.
    /// </summary>
    private sealed class CountPerProcess(nint library) : ThreadPolicy
    {
        private readonly CountPerThread count = new(library, "openblas_get_num_threads", "openblas_set_num_threads");
        private readonly Lock gate = new();
        private int callsInProgress, hostThreads;

        public override int Enter()
        {
            lock (gate)
            {
                if (callsInProgress++ == 0)
                    hostThreads = count.Enter();
            }

            return 0;
        }

        public override void Leave(int saved)
        {
            lock (gate)
            {
                if (--callsInProgress == 0)
                    count.Leave(hostThreads);
            }
        }
    }
}

/// <summary>MKL has a count for the calling thread, whose setter returns the old one.</summary>
internal sealed unsafe class MklThreads(nint library) : ThreadPolicy
{
    private readonly delegate* unmanaged[Cdecl]<int, int> swap =
        (delegate* unmanaged[Cdecl]<int, int>)NativeLibrary.GetExport(library, "MKL_Set_Num_Threads_Local");

    public override int Enter() => swap(1);

    public override void Leave(int saved) => swap(saved);
}
