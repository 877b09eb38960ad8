using System.Diagnostics;

namespace QnmFast.Cli;

/// <summary>Progress for a log, where there is no bar: a line now and then, and none for quick work.</summary>
internal sealed class LoggedProgress(string task, TextWriter messages, double firstAfter = 5) : IProgress<double>
{
    /// <summary>The gaps double up to this many seconds, so that a run of hours does not flood its log.</summary>
    private const double LongestGap = 300;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private double next = firstAfter;

    public void Report(double value)
    {
        double seconds = clock.Elapsed.TotalSeconds;
        if (seconds < next || value >= 1)
            return;
        next = seconds + Math.Min(seconds, LongestGap);
        messages.WriteLine($"progress: {task}, {100 * value:f0}% after {seconds:f0} s.");
    }
}
