/// Which phase is due. Every call goes where it most reduces the doubt about the answer, and the run ends when that is small.
module RobustBO.Auto.Policy

[<RequireQualifiedAccess; NoEquality; NoComparison>]
type Phase =
    | Repeat of Call
    | Explore
    | Search of LocalOptima
    /// The search by cheaper simulators alone: its own state, and its calls.
    | Guide of RunState * Call[]
    | Verify of Candidate
    | Converged

/// A verification's calls also narrow the gap, so they begin when it is this many times the tolerance.
[<Literal>]
let private Early = 5.0

/// What the evidence asks for, whatever the budget. `isQuiet` says that steps have long promised less than the user's threshold.
let byEvidence (run: RunState) (models: Models) (isQuiet: bool) : Phase =
    let isSmall (gap: float) =
        gap < models.Settings.Tolerance || (isQuiet && gap < infinity)

    let early = if Settings.has Part.Early models.Settings then Early else 1.0
    let gap, gapsOf = Stopping.gap models run.Optima.Value, fun candidate -> Stopping.gapsOf models run.Thorough.Value candidate

    if models.Settings.Tolerance > 0.0 && Stopping.rulesOutEverything run models Stopping.Thorough then
        Phase.Converged
    elif isSmall (gap / early) && run.Candidate.Value.Owed.Length > 0 then
        Phase.Verify run.Candidate.Value
    elif not (isSmall gap) then
        Phase.Search run.Optima.Value
    elif not (isSmall (Stopping.gap models run.Thorough.Value)) then
        Phase.Search run.Thorough.Value
    elif not (isSmall (gapsOf run.Candidate.Value).Reducible) then
        Phase.Verify run.Candidate.Value
    elif Candidate.holds models run.Placed.Value && isSmall (Gaps.least (gapsOf run.Placed.Value)) then
        Phase.Converged
    else
        Phase.Verify run.Placed.Value

/// The budget matters only when it has no more left than a verification takes.
let phase (run: RunState) (budget: Resource[]) (isQuiet: bool) : Phase =
    match RunState.doubtful run, run.Models.Value with
    | Some call, _ when Budget.covers budget [| call.Simulator |] -> Phase.Repeat call
    | _, None -> Guidance.next run budget |> Option.fold (fun _ guided -> Phase.Guide guided) Phase.Explore
    | _, Some models ->
        match byEvidence run models isQuiet with
        | Phase.Converged -> Phase.Converged
        | Phase.Verify candidate when Budget.covers budget candidate.Owed -> Phase.Verify candidate
        | wanted ->
            match Stopping.lastChance run models budget with
            | Some candidate -> Phase.Verify candidate
            | None -> if wanted.IsSearch then wanted else Phase.Search run.Optima.Value
