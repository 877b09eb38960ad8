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

    private static readonly Complex[] Filter = Matched();

    /// <summary>The places that stand out of the noise and the ripple, by rising frequency.</summary>
    public static List<Seed> Find(double[] frequencies, Complex[][] traces)
    {
        Level[] levels = [.. Levels(frequencies, traces)];
        if (levels.Length == 0)
            return [];

        // Noise gives each trace an exponential variable, whose median is ln 2 of its mean.
        double[] finest = [.. levels[0].Energies.Where((_, i) => i % (1 + frequencies.Length / 4096) == 0)];
        double noise = LineData.Median(finest) / (traces.Length - 1 + Math.Log(2));
        double least = noise * (traces.Length + 2 * Math.Sqrt(traces.Length) + Math.Log(frequencies.Length) + 4);

        HashSet<int>[] peaks = Array.ConvertAll(levels, level => level.Peaks(least));

        // A line shows at several levels. It is taken where no level beside it answers more.
        bool IsTopped(int level, int i, int other)
        {
            if (other < 0 || other == levels.Length)
                return false;
            (int place, int slack) = other > level ? ((i + Reach) / 2 - Reach, 1) : (2 * (i + Reach) - Reach, 3);
            return Enumerable.Range(place - slack, 2 * slack + 1)
                .Any(k => peaks[other].Contains(k) && levels[other].Energies[k] > levels[level].Energies[i]);
        }

        return WithoutEchoes(
        [
            .. from level in Enumerable.Range(0, levels.Length)
               from i in peaks[level]
               where !IsTopped(level, i, level - 1) && !IsTopped(level, i, level + 1)
               select levels[level].SeedAt(i),
        ]);
    }

    /// <summary>The strongest answer at each level.</summary>
    public static IEnumerable<Seed> Strongest(double[] frequencies, Complex[][] traces) =>
        Levels(frequencies, traces).Select(level => level.SeedAt(Array.IndexOf(level.Energies, level.Energies.Max())));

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

    private static IEnumerable<Level> Levels(double[] frequencies, Complex[][] traces)
    {
        for (int merged = 1; frequencies.Length >= Filter.Length; merged *= 2)
        {
            double[] energies = new double[frequencies.Length - 2 * Reach];
            foreach (Complex[] trace in traces)
            {
                var answers = new Complex[energies.Length];
                for (int j = 0; j < Filter.Length; j++)
                    TraceKernels.AddScaled(trace.AsSpan(j), Filter[j].Conjugate(), answers);
                for (int i = 0; i < energies.Length; i++)
                    energies[i] += merged * answers[i].SquaredMagnitude();
            }

            yield return new Level(frequencies, energies);
            frequencies = Window.Binned(frequencies, 2);
            traces = Array.ConvertAll(traces, trace => Window.Binned(trace, 2));
        }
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
            bool isStronger = (a.Energy, strong).CompareTo((b.Energy, weak)) > 0;
            return isStronger && samples < (b.Energy < SideLobe * a.Energy ? Reach + 2 : 1.5);
        }

        IEnumerable<int> Beside(int k) =>
            Enumerable.Range(k - Reach, 2 * Reach + 1).Where(j => j >= 0 && j < seeds.Count);
        return [.. seeds.Where((_, k) => !Beside(k).Any(j => Explains(j, k)))];
    }

    private sealed record Level(double[] Frequencies, double[] Energies)
    {
        public Seed SeedAt(int i)
        {
            double spacing = (Frequencies[i + Reach + 1] - Frequencies[i + Reach - 1]) / 2;
            return new(new Complex(Frequencies[i + Reach], -Favoured * spacing), Energies[i]);
        }

        /// <summary>The local maxima that stand out of the noise and of what is nearby.</summary>
        public HashSet<int> Peaks(double least)
        {
            HashSet<int> peaks = [];
            for (int i = 0; i < Energies.Length; i++)
            {
                double beside = Math.Max(Energies[Math.Max(i - 1, 0)], Energies[Math.Min(i + 1, Energies.Length - 1)]);
                if (Energies[i] > least && Energies[i] >= beside && StandsOut(i))
                    peaks.Add(i);
            }

            return peaks;
        }

        private bool StandsOut(int i)
        {
            double[] around = Energies[Math.Max(0, i - Nearby)..Math.Min(Energies.Length, i + Nearby + 1)];
            Array.Sort(around);
            return Energies[i] > OverRipple * around[around.Length / 4];
        }
    }
}
