using System.Linq.Expressions;
using System.Reflection;
using System.Runtime.Loader;

namespace QnmFast.Benchmarks;

/// <summary>
/// The first release's <c>Reciprocity.Tune</c>, loaded beside this build from the assembly that <c>bench/run</c> makes.
/// </summary>
internal sealed class ReleasedTuner
{
    private static readonly Lazy<Assembly> Engine = new(() =>
        new AssemblyLoadContext("released").LoadFromAssemblyPath(
            Environment.GetEnvironmentVariable("QNMFAST_BENCH_RELEASED")
                ?? throw new InvalidOperationException("Run this through bench/run.")));

    private readonly MethodInfo tune = Engine.Value.GetType("QnmFast.Reciprocity")!.GetMethod("Tune")!;
    private readonly object[] arguments;

    public ReleasedTuner(ModeSet modes)
    {
        // Spans cannot be passed by reflection, but a compiled expression can convert arrays to them.
        ConstructorInfo constructor = Engine.Value.GetType("QnmFast.ModeSet")!.GetConstructors()[0];
        Expression[] values =
        [
            AsSpan([.. modes.Poles]),
            AsSpan([.. modes.Couplings]),
            Expression.Constant(modes.Ports),
            Expression.Default(constructor.GetParameters()[3].ParameterType),
        ];
        object set = Expression.Lambda<Func<object>>(Expression.New(constructor, values)).Compile()();
        arguments = [set, Enum.Parse(tune.GetParameters()[1].ParameterType, nameof(TuningMethod.Angle))];
    }

    public double TotalAngle()
    {
        object result = tune.Invoke(null, arguments)!;
        return (double)result.GetType().GetProperty(nameof(TotalAngle))!.GetValue(result)!;
    }

    private static UnaryExpression AsSpan(Complex[] values) =>
        Expression.Convert(Expression.Constant(values), typeof(ReadOnlySpan<Complex>));
}
