namespace QnmFast;

/// <summary>
/// Every kind of warning. A name in lower case with hyphens is its public code, so none may be renamed.
/// <c>docs/trust.md</c> says what each one means.
/// </summary>
internal enum Doubt
{
    // Fits
    AccuracyMissed,
    UnsampledLine,
    FewChecks,
    NotUnitary,
    UnderErrorFloor,
    OutsideBand,
    NoStableModel,
    StraysBetweenSamples,
    StaticPointMissed,
    OrderLimit,
    ConstraintsCost,
    NoInternalQ,
    CountInDoubt,
    DistortedLine,
    SetupInDoubt,
    FileFailed,
    MatrixMissesData,
    PassivityUnproven,
    MayOscillate,
    Refitted,

    // Structures
    Unsettled,
    LineMisplaced,
    SkinUnresolved,
    InexactSolve,
    MissedFringes,
    OrdersLeftOut,
    ThinIncoherent,
    Diffraction,
    OtherPolarization,
    AmplifyingMaterial,
    NotCausal,
    CountUnconfirmed,
    ModesMissStructure,
    DesignMissed,
    DesignStopped,
    DesignsFailed,

    // Tables
    NoBroadMode,
    TunedFar,
    NotReciprocal,
    TuningUnfinished,
    IllConditioned,
    NotCompleted,
    SamplesMissed,
    SampleNotForetold,
    SpuriousGain,
    GainOrOverlap,
    GainRemoved,

    // Files and options
    BareNumber,
    UnitAssumed,
    OptionIgnored,
    ColumnUnread,
    ColumnGuessed,
    MeepRealFields,
    PalaceInactivePort,
    TextUnread,
    FormatMislabelled,
    ReferenceInDoubt,
    ReferenceRelabelled,
    EntriesLost,
    OnePoint,
    FewTimes,
    DelayUndefined,
    WideFilter,
}
