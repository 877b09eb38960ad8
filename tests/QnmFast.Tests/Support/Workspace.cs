using System.Text;
using QnmFast.Cli;

namespace QnmFast.Tests;

public sealed record Outcome(int Code, string Output, string Messages)
{
    public string[] Warnings =>
        [.. Messages.Split('\n').Where(line => line.StartsWith("warning: ", StringComparison.Ordinal))];
}

/// <summary>A temporary folder, and the command line run in this process.</summary>
public abstract class Workspace : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("qnmfast-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static Outcome Run(params string[] arguments)
    {
        using var data = new MemoryStream();
        using var messages = new StringWriter();
        int code = App.Run(arguments, new Terminal(data, messages));
        return new Outcome(code, Encoding.UTF8.GetString(data.ToArray()), messages.ToString());
    }

    /// <summary>A command line that has to succeed. Blanks part its words, and data/ is the tests' own.</summary>
    protected static Outcome Command(string line, params string[] more)
    {
        static string Resolved(string word) =>
            word.StartsWith("data/", StringComparison.Ordinal) ? Data.PathOf(word["data/".Length..]) : word;
        Outcome outcome = Run([.. line.Split(' ').Select(Resolved), .. more]);
        Assert.True(outcome.Code == 0, outcome.Messages);
        return outcome;
    }

    protected static string Succeed(params string[] arguments)
    {
        Outcome outcome = Run(arguments);
        Assert.True(outcome.Code == 0, outcome.Messages);
        return outcome.Output;
    }

    protected static void Refuse(string cause, params string[] arguments)
    {
        Outcome outcome = Run(arguments);
        Assert.Contains(cause, outcome.Messages, StringComparison.Ordinal);
        Assert.Equal((2, ""), (outcome.Code, outcome.Output));
    }

    protected string PathOf(string name) => Path.Join(Folder, name);

    protected string Save(string name, string text, Encoding? encoding = null)
    {
        File.WriteAllText(PathOf(name), text, encoding ?? new UTF8Encoding(false));
        return PathOf(name);
    }
}
