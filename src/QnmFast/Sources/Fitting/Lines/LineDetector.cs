using System.Numerics.Tensors;

namespace QnmFast.Fitting;

/// <summary>A place that looks like a line.</summary>
/// <param name="Pole">A first guess at its pole.</param>
/// <param name="Energy">The part of the sum of squares that a line there would explain.</param>
internal readonly record struct Seed(Complex Pole, double Energy);

/// <summary>Finds lines of every width, in time that is linear in the points.</summary>
/// <remarks>
/// The traces are halved again and again by averaging pairs. At each level they pass a filter that is matched to a line
/// about one sample wide, and is blind to a parabola. A line answers most at its own place and level.
/// </remarks>
internal static class LineDetector
{
    /// <summary>The filter's reach to each side and its line's decay, in samples.</summary>
    private const int Reach = 6;
    private const double Decay = 1;

    /// <summary>The parabola takes more of a wider line, so the lines that answer most are this wide.</summary>
    private const double Favoured = 0.6;

    /// <summary>A ripple answers alike everywhere, and a line so many times over the quartile nearby.</summary>
    private const double OverRipple = 16;
    private const int Nearby = 14;

    /// <summary>Within the filter's reach of a line, its own side lobes have under this share of its energy.</summary>
    private const double SideLobe = 0.25;

    /// <summary>The most answers that the noise is judged by, which fix it to a few percent.</summary>
    private const int MostForNoise = 4096;

    private static readonly Complex[] Filter = Matched();

    /// <summary>The places that stand out of the noise and the ripple, by rising frequency.</summary>
    public static List<Seed> Find(double[] frequencies, Complex[][] traces)
    {
        List<Level> levels = Levels(frequencies, traces);
        if (levels.Count == 0)
            return [];

        // Noise gives each trace an exponential variable, whose median is ln 2 of its mean.
        int stride = 1 + frequencies.Length / MostForNoise;
        double[] finest = new double[levels[0].Energies.Length / stride];
        for (int i = 0; i < finest.Length; i++)
            finest[i] = levels[0].Energies[i * stride];
        double noise = OrderStatistics.Median(finest) / (traces.Length - 1 + Math.Log(2));
        double least = noise * (traces.Length + 2 * Math.Sqrt(traces.Length) + Math.Log(frequencies.Length) + 4);

        List<int>[] peaks = [.. levels.Select(level => level.Peaks(least))];

        // A line shows at several levels. It is taken where no level beside it answers more.
        bool IsTopped(int level, int i, int other)
        {
            if (other < 0 || other == levels.Count)
                return false;
            (int place, int slack) = other > level ? ((i + Reach) / 2 - Reach, 1) : (2 * (i + Reach) - Reach, 3);
            int found = peaks[other].BinarySearch(place - slack);
            for (int k = found < 0 ? ~found : found; k < peaks[other].Count && peaks[other][k] <= place + slack; k++)
            {
                if (levels[other].Energies[peaks[other][k]] > levels[level].Energies[i])
                    return true;
            }

            return false;
        }

        List<Seed> seeds = [];
        for (int level = 0; level < levels.Count; level++)
        {
            foreach (int i in peaks[level])
            {
                if (!IsTopped(level, i, level - 1) && !IsTopped(level, i, level + 1))
                    seeds.Add(levels[level].SeedAt(i));
            }
        }

        return WithoutEchoes(seeds);
    }

    /// <summary>The strongest answer at each level.</summary>
    public static List<Seed> Strongest(double[] frequencies, Complex[][] traces) =>
        Levels(frequencies, traces).ConvertAll(level => level.Strongest);

    /// <summary>The line, less its best parabola, under a taper that keeps the side lobes low.</summary>
    private static Complex[] Matched()
    {
        int[] places = [.. Enumerable.Range(-Reach, 2 * Reach + 1)];
        double[] taper = [.. places.Select(j => double.CosPi(0.5 * j / (Reach + 1)))];
        Complex[] Tapered(Func<int, Complex> shape) => [.. places.Zip(taper, (j, weight) => weight * shape(j))];
        Complex[] line = Tapered(j => 1 / new Complex(1, -j / Decay));
        List<Complex[]> parabola = [];
        foreach (int power in (int[])[0, 1, 2])
        {
            Complex[] term = Tapered(j => Math.Pow(j, power));
            parabola.ForEach(lower => ComplexVector.Reject(lower, term));
            parabola.Add(ComplexVector.Unit(term));
            ComplexVector.Reject(parabola[^1], line);
        }

        return ComplexVector.Unit([.. line.Zip(taper, (value, weight) => value * weight)]);
    }

    private static List<Level> Levels(double[] frequencies, Complex[][] traces)
    {
        List<Level> levels = [];
        for (int merged = 1; frequencies.Length / merged >= Filter.Length; merged *= 2)
            levels.Add(new(frequencies, merged, new double[frequencies.Length / merged - 2 * Reach]));

        // Each halving sums pairs in place. Noise then answers in proportion to the samples that were merged.
        double[] parts = GC.AllocateUninitializedArray<double>(2 * frequencies.Length);
        foreach (Complex[] trace in traces)
        {
            Span<double> real = parts.AsSpan(0, trace.Length), imaginary = parts.AsSpan(trace.Length);
            for (int i = 0; i < trace.Length; i++)
                (real[i], imaginary[i]) = (trace[i].Real, trace[i].Imaginary);
            foreach (Level level in levels)
            {
                FilterKernel.Add(Filter, real, imaginary, 1.0 / level.Merged, level.Energies);
                real = SumPairs(real);
                imaginary = SumPairs(imaginary);
            }
        }

        return levels;
    }

    private static Span<double> SumPairs(Span<double> values)
    {
        Span<double> sums = values[..(values.Length / 2)];
        for (int i = 0; i < sums.Length; i++)
            sums[i] = values[2 * i] + values[2 * i + 1];
        return sums;
    }

    /// <summary>Drops each seed that a stronger one beside it accounts for.</summary>
    private static List<Seed> WithoutEchoes(List<Seed> seeds)
    {
        seeds.Sort((a, b) => a.Pole.Real.CompareTo(b.Pole.Real));
        bool Explains(int strong, int weak)
        {
            (Seed a, Seed b) = (seeds[strong], seeds[weak]);
            double spacing = -Math.Min(a.Pole.Imaginary, b.Pole.Imaginary) / Favoured;
            double samples = Math.Abs(a.Pole.Real - b.Pole.Real) / spacing;
            bool isStronger = a.Energy > b.Energy || (a.Energy == b.Energy && strong > weak);
            return isStronger && samples < (b.Energy < SideLobe * a.Energy ? Reach + 2 : 1.5);
        }

        bool IsEcho(int weak)
        {
            for (int other = Math.Max(0, weak - Reach); other <= Math.Min(seeds.Count - 1, weak + Reach); other++)
            {
                if (Explains(other, weak))
                    return true;
            }

            return false;
        }

        return [.. seeds.Where((_, k) => !IsEcho(k))];
    }

    /// <summary>The filter's answers to the traces, with so many samples merged into one.</summary>
    private sealed record Level(double[] Frequencies, int Merged, double[] Energies)
    {
        public Seed Strongest => SeedAt(TensorPrimitives.IndexOfMax<double>(Energies));

        public Seed SeedAt(int i)
        {
            double spacing = (FrequencyAt(i + Reach + 1) - FrequencyAt(i + Reach - 1)) / 2;
            return new(new Complex(FrequencyAt(i + Reach), -Favoured * spacing), Energies[i]);
        }

        /// <summary>The local maxima that stand out of the noise and of what is nearby, in order.</summary>
        public List<int> Peaks(double least)
        {
            List<int> peaks = [];
            double[] all = Energies;
            for (int i = 0; i < all.Length; i++)
            {
                bool isHighest = all[i] > least && all[i] >= all[Math.Max(i - 1, 0)];
                if (isHighest && all[i] >= all[Math.Min(i + 1, all.Length - 1)] && StandsOut(i))
                    peaks.Add(i);
            }

            return peaks;
        }

        private double FrequencyAt(int sample) =>
            (Frequencies[sample * Merged + (Merged - 1) / 2] + Frequencies[sample * Merged + Merged / 2]) / 2;

        private bool StandsOut(int i)
        {
            Span<double> around = Energies.AsSpan(Math.Max(0, i - Nearby)..Math.Min(Energies.Length, i + Nearby + 1));
            double ripple = Energies[i] / OverRipple;
            int under = 0;
            foreach (double energy in around)
                under += energy < ripple ? 1 : 0;
            return under > around.Length / 4;
        }
    }
}
