using NetArchTest.Rules;

namespace QnmFast.Tests;

/// <summary>
/// The order of folders in docs/architecture.md. The projects' own order is kept by their references.
/// </summary>
public class ArchitectureTests
{
    [Theory]
    [InlineData(typeof(ModeSet), "Common Simd LinearAlgebra Modes Model Corrections Uses Sources")]
    [InlineData(typeof(Structure), "Materials Geometry Solvers Contours Bands Routes")]
    public void AFolderUsesOnlyThoseBeforeIt(Type member, string order)
    {
        string[] folders = order.Split(' ');
        string root = $"/src/{member.Assembly.GetName().Name}/";

        // The symbols give a type's file by its methods, so enumerations and interfaces are not seen.
        Dictionary<string, string> folderOf = Types.InAssembly(member.Assembly).GetTypes()
            .Select(type => (type.FullName, Path: type.SourceFilePath?.Replace('\\', '/') ?? ""))
            .Where(type => type.Path.Contains(root, StringComparison.Ordinal))
            .ToDictionary(type => type.FullName, type => type.Path.Split(root)[^1].Split('/')[0]);
        Assert.Equal(folders.Order(), folderOf.Values.Distinct().Order());

        List<string> upward = [];
        for (int level = 0; level < folders.Length - 1; level++)
        {
            string[] later = [.. folderOf.Keys.Where(name => Array.IndexOf(folders, folderOf[name]) > level)];
            upward.AddRange(
                from type in Types.InAssembly(member.Assembly)
                    .ShouldNot()
                    .HaveDependencyOnAny(later)
                    .GetResult().FailingTypes
                where folderOf.GetValueOrDefault(type.FullName) == folders[level]
                select $"{folders[level]}/{type.Name}: {type.Explanation}");
        }

        Assert.True(upward.Count == 0, string.Join('\n', upward));
    }
}
