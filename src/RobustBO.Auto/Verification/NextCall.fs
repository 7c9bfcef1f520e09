/// Chooses the call that a verification needs most.
module RobustBO.Auto.NextCall

/// A simulator's coverage once its pending calls have come.
let private expected (models: Models) (calls: Call[]) (x: float[]) (known: Coverage) : Coverage =
    if Array.exists Call.isPending calls then
        Coverage.ofModels models (fun _ -> true) calls x known.Simulator
    else
        known

/// The simulator and the z of each call that it takes to leave no direction in which a region of that probability could hide.
let private probes
    (models: Models)
    (calls: Call[])
    (x: float[])
    (tolerated: float)
    (analysis: LimitAnalysis)
    : (int * float[])[] =
    [| for known, directions in analysis.Open do
           let guides = known.Guides |> Array.map (Coverage.make models.Plan (fun _ -> true) calls x)

           for coverage in Array.append guides [| expected models calls x known |] do
               for z in Coverage.probes (Settings.random models.Settings "probe" calls.Length) coverage tolerated directions do
                   coverage.Simulator, z |]

let private explore (models: Models) (calls: Call[]) (x: float[]) (tolerated: float) (analysis: LimitAnalysis) : Call option =
    probes models calls x tolerated analysis
    |> Seq.map (fun (simulator, z) -> Choice.announce models Purpose.Tail simulator x z)
    |> Seq.tryFind (_.Inputs >> Array.forall System.Double.IsFinite)

/// The call that most narrows the errors at the critical draws, for its cost.
let refine (known: Models) (calls: Call[]) (x: float[]) (analysis: LimitAnalysis) : Call option =
    let models, critical = Models.believing calls known, analysis.Probability.Critical

    let best (samples: VarianceReduction.CriticalSample[]) (simulator: int) =
        let zs = Array.append (Array.distinct critical) (analysis.Probability.Mixture |> Array.map _.Centre)
        let inputs = VarianceReduction.inputsAt models simulator x zs

        Array.zip3
            zs
            (VarianceReduction.ofSamples models x simulator samples inputs)
            (Choice.areNew models calls simulator inputs)
        |> Array.filter (fun (_, worth, isNew) -> isNew && worth > 0.0)
        |> Array.map (fun (z, worth, _) -> worth / models.Problem.Simulators[simulator].Cost, simulator, z)

    if critical.Length = 0 then
        None
    else
        let samples: VarianceReduction.CriticalSample[] =
            (critical, LimitSurface.errorShares known x analysis.Limit critical)
            ||> Array.map2 (fun z shares ->
                { VarianceReduction.Z = z; ByLatent = shares |> Array.map (fun share -> share * share) })

        analysis.Open
        |> Array.collect (fun (coverage, _) -> Problem.fidelities models.Problem coverage.Simulator)
        |> Array.collect (best samples)
        |> Array.sortByDescending (fun (worth, _, _) -> worth)
        |> Array.tryHead
        |> Option.map (fun (_, simulator, z) ->
            { Choice.announce known Purpose.Refine simulator x z with
                Promised = Verification.constraintsOf analysis.Limit })

/// The point of the edge in the largest gap between a simulator's calls, if it owes a test.
let private test (models: Models) (calls: Call[]) (x: float[]) (analysis: LimitAnalysis) : Call option =
    analysis.Open
    |> Seq.map (fst >> expected models calls x)
    |> Seq.tryFind (fun coverage -> Verification.testsDue models calls analysis coverage > 0)
    |> Option.map (fun coverage ->
        let z =
            if analysis.Edge.Length = 0 then
                Array.zeroCreate models.Dimension
            else
                Coverage.largestGap coverage analysis.Edge

        { Choice.announce models Purpose.Audit coverage.Simulator x z with
            Promised = Verification.constraintsOf analysis.Limit })

/// The simulator of each call that a yes still needs, however narrow the intervals are. One probe serves every limit.
let owed (models: Models) (calls: Call[]) (x: float[]) (limits: LimitAnalysis[]) : int[] =
    let each =
        limits
        |> Array.map (fun limit ->
            probes models (Array.filter (Call.isPending >> not) calls) x (Verification.unseenInVerdict limit.Limit.Alpha) limit
            |> Array.map fst)

    let tests = limits |> Array.collect _.Untested

    [| for simulator in Problem.calledSimulators models.Problem do
           let count = Array.filter ((=) simulator) >> Array.length
           yield! Array.create (Array.fold (fun most own -> max most (count own)) 0 each + count tests) simulator |]

/// More calls than a yes can owe at a design, told without a verification.
let most (models: Models) (calls: Call[]) (x: float[]) : int[] =
    let tolerated, limits = Verification.unseenInVerdict (Problem.rarest models.Problem), LimitState.all models

    [| for simulator in Problem.usedSimulators models.Problem do
           let coverage = Coverage.ofModels models (Call.isPending >> not) calls x simulator

           let probes =
               Coverage.probes (Settings.random models.Settings "probe" 0) coverage tolerated (Coverage.directions coverage [||])

           let tested = limits |> Array.filter (_.Quantities >> Array.exists (LimitState.restsOn models simulator))
           yield! Array.create (probes.Length + max 1 (EdgeTests.Most * tested.Length)) simulator |]

/// The first of those calls that has not been asked for.
let due (models: Models) (calls: Call[]) (x: float[]) (limits: LimitAnalysis[]) : Call option =
    limits
    |> Array.sortBy _.Limit.Alpha
    |> Array.tryPick (fun limit -> explore models calls x (Verification.unseenInVerdict limit.Limit.Alpha) limit)
    |> Option.orElseWith (fun () -> limits |> Array.sortByDescending _.Untested.Length |> Array.tryPick (test models calls x))

/// The next call for the limit that is furthest from an answer: to find its regions, to place their edges, and then to test
/// those. It allows for the calls that are pending.
let choose (question: Question) (models: Models) (calls: Call[]) (x: float[]) (limits: LimitAnalysis[]) : Call option =
    limits
    |> Array.filter (Verification.isDone question >> not)
    |> Array.sortByDescending (Verification.shortfall question)
    |> Array.tryPick (fun limit ->
        [ if Verification.shortfall question limit > 1.0 then
              fun models calls x limit -> explore models calls x (Verification.tolerated question limit) limit
          if Verification.shortfall question limit <= Verification.NearlyDone then
              test
          if Verification.shortfall question limit > 1.0 then
              refine ]
        |> List.tryPick (fun kind -> kind models calls x limit))

/// A step's calls, each chosen as if the earlier ones were pending.
let batch (next: Call[] -> Call option) (calls: Call[]) : Call[] =
    calls
    |> Seq.unfold (fun asked -> next asked |> Option.map (fun call -> call, Array.append asked [| call |]))
    |> Seq.truncate (Choice.batchSize calls.Length)
    |> Array.ofSeq
