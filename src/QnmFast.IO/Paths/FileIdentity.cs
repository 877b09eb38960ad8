using System.Runtime.InteropServices;
using System.Text;

namespace QnmFast.IO;

/// <summary>
/// Tells whether two paths lead to one file: through links, hard links, mounts, or a file system that ignores case.
/// </summary>
internal static class FileIdentity
{
    /// <summary>False for a terminal, a pipe or a device, which can be read and written at once.</summary>
    public static bool Same(string first, string second)
    {
        if (first.Length == 0 || second.Length == 0)
            return false;
        string a = PhysicalPath.Resolve(first), b = PhysicalPath.Resolve(second);
        if (Status.Of(a) is { } x && Status.Of(b) is { } y)
            return x.IsRegular && x.Inode == y.Inode && x.Device == y.Device;

        bool isDevice = Path.GetDirectoryName(a) == "/dev" || PhysicalPath.IsDescriptor(a);
        bool ignoresCase = OperatingSystem.IsWindows() || OperatingSystem.IsMacOS();
        return !isDevice && a.Equals(b, ignoresCase ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal);
    }

    /// <summary>
    /// Linux's <c>struct statx</c>, which has one layout on every processor. .NET itself does not tell a file's inode.
    /// </summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct Status
    {
        private const int CurrentFolder = -100;
        private const uint TypeAndInode = 0x101;

        [FieldOffset(28)]
        public ushort Mode;

        [FieldOffset(32)]
        public ulong Inode;

        [FieldOffset(136)]
        public ulong Device;

        public readonly bool IsRegular => (Mode & 0xF000) == 0x8000;

        /// <summary>Null if there is no such file, or no such call.</summary>
        public static Status? Of(string path)
        {
            try
            {
                byte[] name = Encoding.UTF8.GetBytes(path + '\0');
                return OperatingSystem.IsLinux() && statx(CurrentFolder, name, 0, TypeAndInode, out Status status) == 0
                    ? status
                    : null;
            }
            catch (Exception error) when (error is EntryPointNotFoundException or DllNotFoundException)
            {
                return null;
            }
        }

        [DllImport("libc")]
        private static extern int statx(int folder, byte[] path, int flags, uint mask, out Status status);
    }
}
