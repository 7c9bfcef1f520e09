/// The published searches: the incumbent and the greatest EFI, among fixed candidates or by local optimisers.
module RobustBO.Core.EfiSearch

/// Exact evaluations that polish the incumbent, and again the target.
[<Literal>]
let private Refinements = 3

[<Literal>]
let private RecentDesigns = 8

let private survey (landscape: Landscape) (pool: Candidate[]) (incumbent: Candidate) : Survey =
    { Landscape = landscape
      Incumbent = incumbent
      Feasible = Candidate.isFeasible landscape.Plan.Settings.Alpha incumbent
      Pool = pool
      Trail = { Leads = [| incumbent.X |]; Wakes = [||] } }

/// A candidate that is infeasible by k standard deviations rests for 0.7·(k − 5) steps, since screening it again and again
/// is most of a run's work. Young models change fast, so rests are short early on.
let private rest (step: int) (candidate: Candidate) : int =
    int (System.Math.Clamp(0.7 * (candidate.Bounds[0].Value.Depth - 5.0), 0.0, float (min 24 (step / 2))))

let rec amongCandidates (landscape: Landscape) (evaluated: float[][]) (wakes: int[]) (step: int) : Survey =
    let designs = landscape.Plan.DesignCandidates
    let awake = Array.init designs.Length id |> Array.filter (fun i -> wakes.Length = 0 || wakes[i] <= step)
    let others = evaluated |> Array.filter (Point.rounded >> landscape.Plan.CandidateKeys.Contains >> not)
    let pool = Array.append (awake |> Array.map (fun i -> designs[i])) others |> Candidate.all landscape

    let incumbent =
        if wakes.Length = 0 then
            Some(Candidate.incumbent landscape.Plan.Settings.Alpha pool.Length pool)
        else
            Candidate.bestFeasible landscape.Plan.Settings.Alpha pool

    match incumbent |> Option.map (survey landscape pool) with
    | None -> amongCandidates landscape evaluated [||] step
    | Some found when not found.Feasible -> found
    | Some found ->
        let next = if wakes.Length = 0 then Array.zeroCreate designs.Length else Array.copy wakes

        for i in 0 .. awake.Length - 1 do
            if pool[i].Z.Mean < found.Incumbent.Z.Mean then
                next[awake[i]] <- step + 1 + rest step pool[i]

        { found with Trail = { found.Trail with Wakes = next } }

/// Moves a feasible design towards a better, infeasible one, by false position on the expected reliability.
let rec private tighten (landscape: Landscape) (rounds: int) (inside: Candidate) (outside: Candidate) : Candidate =
    let alpha = landscape.Plan.Settings.Alpha
    let slack, gap = inside.Reliability.Value - (1.0 - alpha), inside.Reliability.Value - outside.Reliability.Value

    if rounds = 0 then
        inside
    else
        let middle = Point.between (System.Math.Clamp(0.9 * slack / gap, 0.1, 0.9)) inside.X outside.X |> Candidate.one landscape

        if middle.Z.Mean >= inside.Z.Mean then
            inside
        elif Reliability.meets alpha middle.Reliability.Value then
            tighten landscape (rounds - 1) middle outside
        else
            tighten landscape (rounds - 1) inside middle

/// Global points first; then local searches, bold and cautious, from the last incumbent and from fresh starts.
let continuous (landscape: Landscape) (evaluated: float[][]) (leads: float[][]) (step: int) : Survey =
    let settings = landscape.Plan.Settings
    let spread = Settings.designs settings (Settings.random settings "global designs" step) settings.Effort.GlobalPoints

    let known =
        if leads.Length = 0 then
            evaluated
        else
            Array.append leads evaluated[max 0 (evaluated.Length - RecentDesigns) ..]

    let coarse = Candidate.all landscape (Array.append known spread)

    let start =
        if leads.Length > 0 then
            leads[0]
        else
            (Candidate.incumbent settings.Alpha RecentDesigns coarse).X
    // A short reach keeps some searches where the models are sure.
    let reach = [| 1.0; 0.2; 0.05 |][step % 3]

    let local =
        [| { Descent.from start -1.0 with Margin = -0.05 }
           { Descent.from start 0.0 with Reach = reach }
           { Descent.from start 1.0 with Margin = 0.1; Reach = reach }
           for fresh in Array.truncate settings.Effort.Starts spread do
               Descent.from fresh 0.0 |]
        |> Descent.runAll landscape 2
        |> Candidate.all landscape

    let pool = Array.append local coarse
    let best = Candidate.incumbent settings.Alpha RecentDesigns pool
    let better = local |> Array.filter (fun candidate -> candidate.Z.Mean < best.Z.Mean)

    if better.Length = 0 || not (Candidate.isFeasible settings.Alpha best) then
        survey landscape pool best
    else
        let incumbent = better |> Array.minBy (fun c -> Point.distance c.X best.X) |> tighten landscape Refinements best
        survey landscape (Array.append [| incumbent |] pool) incumbent

/// The greatest EFI among the open designs. A continuous search then probes around it, and towards the incumbent.
let target (survey: Survey) (isOpen: float[] -> bool) (step: int) : Target option =
    let settings = survey.Landscape.Plan.Settings
    let random = Settings.random settings "refine design" step

    let choose (candidates: Candidate[]) =
        candidates
        |> Array.filter (fun c -> isOpen c.X)
        |> Candidate.mostPromising settings.Trajectories survey.Incumbent.Z.Mean

    let refine (best: Candidate, value: float) =
        [| Point.between 0.5 best.X survey.Incumbent.X
           for _ in 2..Refinements do
               Point.perturb random (0.2 * 0.02 ** random.NextUniform()) best.X |]
        |> Candidate.all survey.Landscape
        |> Array.append [| best |]
        |> choose
        |> Option.defaultValue (best, value)

    choose survey.Pool
    |> Option.map (if settings.Search = Search.Continuous then refine else id)
    |> Option.map (fun (design, value) -> { Design = design; LogGain = value })
