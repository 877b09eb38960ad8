using System.Buffers;

namespace QnmFast.IO;

/// <summary>
/// Turns rows of doubles into text on every core: finding the shortest digits costs a hundred times the sweep.
/// </summary>
internal sealed class RowFormatter(Stream stream, byte[] separators)
{
    private const int LongestNumber = 25;

    /// <summary>Fewer numbers are formatted in less time than the thread pool takes to start.</summary>
    private const int FewestForThreads = 1 << 16;

    /// <summary>
    /// Writes each row as its frequency and its values, the i-th number followed by <c>separators[i]</c>.
    /// </summary>
    public void Write(ReadOnlySpan<double> frequencies, ReadOnlySpan<double> values)
    {
        int width = separators.Length, rows = frequencies.Length;
        if (values.Length != (long)rows * (width - 1))
            throw new ArgumentException(
                Invariant($"{rows} rows need {(long)rows * (width - 1)} values, not {values.Length}."),
                nameof(values));
        int rowsAtOnce = Math.Max(1, (1 << 17) / width);
        double[] numbers = ArrayPool<double>.Shared.Rent(rowsAtOnce * width);
        byte[] text = ArrayPool<byte>.Shared.Rent(rowsAtOnce * width * LongestNumber);
        int[] ends = new int[values.Length < FewestForThreads ? 1 : Environment.ProcessorCount];
        for (int first = 0; first < rows; first += rowsAtOnce)
        {
            int count = Math.Min(rowsAtOnce, rows - first);
            for (int row = 0; row < count; row++)
            {
                numbers[row * width] = frequencies[first + row];
                values.Slice((first + row) * (width - 1), width - 1).CopyTo(numbers.AsSpan(row * width + 1));
            }

            int Start(int part) => (int)((long)count * width * part / ends.Length);
            void FormatPart(int part) => ends[part] = Format(numbers, Start(part), Start(part + 1), text);
            if (ends.Length == 1)
                FormatPart(0);
            else
                Parallel.For(0, ends.Length, FormatPart);
            for (int part = 0; part < ends.Length; part++)
                stream.Write(text.AsSpan((Start(part) * LongestNumber)..ends[part]));
        }

        ArrayPool<double>.Shared.Return(numbers);
        ArrayPool<byte>.Shared.Return(text);
    }

    private int Format(double[] numbers, int first, int end, byte[] text)
    {
        int position = first * LongestNumber;
        for (int i = first; i < end; i++)
        {
            (numbers[i] + 0.0).TryFormat(text.AsSpan(position), out int length, default, CultureInfo.InvariantCulture);
            text[position + length] = separators[i % separators.Length];
            position += length + 1;
        }

        return position;
    }
}
