using System.Buffers;
using System.Runtime.CompilerServices;

namespace QnmFast.IO;

/// <summary>Turns rows of doubles into text on every core, since the digits cost far more than the sweep.</summary>
internal sealed class RowFormatter(Stream stream, byte[] separators)
{
    /// <summary>With its separator.</summary>
    private const int LongestNumber = 25;

    /// <summary>The numbers in a part, whose text is written while it is still in the cache.</summary>
    private const int PartLength = 1 << 14;

    /// <summary>The numbers that are gathered for the threads at a time: 8 MB.</summary>
    private const int MostAtOnce = 1 << 20;

    /// <summary>Fewer numbers are formatted in less time than the thread pool takes to start.</summary>
    private const int FewestForThreads = 1 << 17;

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
        var run = values.Length < FewestForThreads ? new RunOptions { Threads = 1 } : new();
        int rowsAtOnce = Math.Max(1, MostAtOnce / width);
        double[] numbers = ArrayPool<double>.Shared.Rent(Math.Min(rows, rowsAtOnce) * width);
        for (int first = 0; first < rows; first += rowsAtOnce)
        {
            int count = Math.Min(rowsAtOnce, rows - first);
            for (int row = 0; row < count; row++)
            {
                numbers[row * width] = frequencies[first + row];
                values.Slice((first + row) * (width - 1), width - 1).CopyTo(numbers.AsSpan(row * width + 1));
            }

            WriteInParts(numbers, count * width, run);
        }

        ArrayPool<double>.Shared.Return(numbers);
    }

    /// <summary>Parts are taken in order, so one thread writes while the others format.</summary>
    private void WriteInParts(double[] numbers, int count, RunOptions run)
    {
        var turns = new Turns();
        run.ForBlocks(count, PartLength, (first, end) =>
        {
            byte[] text = ArrayPool<byte>.Shared.Rent(PartLength * LongestNumber + ShortestDigits.Room);
            int length = Format(numbers.AsSpan(first..end), first % separators.Length, text);
            turns.Take(first / PartLength, () => stream.Write(text, 0, length));
            ArrayPool<byte>.Shared.Return(text);
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Format(ReadOnlySpan<double> numbers, int column, Span<byte> text)
    {
        int position = 0;
        foreach (double number in numbers)
        {
            position += ShortestDigits.Write(number, text[position..]);
            text[position++] = separators[column];
            column = column + 1 < separators.Length ? column + 1 : 0;
        }

        return position;
    }

    /// <summary>Runs numbered actions in order, from any threads, and none after one has failed.</summary>
    private sealed class Turns
    {
        private readonly object gate = new();
        private int next;
        private bool hasFailed;

        public void Take(int number, Action action)
        {
            lock (gate)
            {
                while (next != number && !hasFailed)
                    Monitor.Wait(gate);

                // The others wake only when the lock is left, however that happens.
                Monitor.PulseAll(gate);
                if (hasFailed)
                    return;
                hasFailed = true;
                action();
                (next, hasFailed) = (number + 1, false);
            }
        }
    }
}
