namespace QnmFast.Structures;

/// <summary>
/// A face at which the stack is driven: by the currents of the ports or of patches, which answer to the field there, or
/// by the field in apertures, which answers to the current.
/// </summary>
/// <param name="Face">The number of slabs before it.</param>
/// <param name="IsAperture">Whether it gives the field.</param>
/// <param name="First">The index of its first unknown.</param>
/// <param name="Waves">The waves of each unknown. Rows of zeros at the end are left out.</param>
internal readonly record struct DrivenFace<T>(int Face, bool IsAperture, int First, Matrix<T> Waves)
    where T : unmanaged, INumberBase<T>
{
    public int End => First + Waves.Columns;

    public Range Unknowns => First..End;
}
