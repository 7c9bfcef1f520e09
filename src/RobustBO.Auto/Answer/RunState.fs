namespace RobustBO.Auto

/// What one step hands to the next, beside the calls.
[<NoComparison>]
type Checkpoint =
    {
        Step: int
        Fits: Fit[]
        /// Where the searches start; the incumbent comes first.
        Starts: float[][]
    }

/// A run as it stands. Each part is worked out only if it is needed.
[<NoEquality; NoComparison>]
type RunState =
    {
        Plan: Plan
        Calls: Call[]
        Checkpoint: Checkpoint
        Models: Lazy<Models option>
        /// A step's optima allow for the pending calls. The thorough ones do not, and come from many more starts.
        Optima: Lazy<LocalOptima>
        Thorough: Lazy<LocalOptima>
        /// The incumbent, placed roughly by its verification, and the thorough one, placed for an answer.
        Candidate: Lazy<Candidate>
        Placed: Lazy<Candidate>
    }

module RunState =
    /// What gaps are shares of: the objective's size, or where that is near 0, its change over a tenth of the box.
    let scale (models: Models) (x: float[]) : float =
        let objective = QuantileEstimator.ofObjective models 0.0 (0, Descent.Draws) x
        max (abs (QuantileEstimator.value objective x)) (QuantileEstimator.steepness objective x / 10.0)

    /// The design in a box that a verification would just pass.
    let place (models: Models) (calls: Call[]) (isFinal: bool) (box: Box) (start: Sqp.Result) : Candidate =
        Candidate.place models calls (models.Settings.Tolerance * scale models start.Point) isFinal box start

    let make (plan: Plan) (calls: Call[]) (checkpoint: Checkpoint) : RunState =
        let models = lazy (Models.fit plan calls (checkpoint.Fits, Array.tryHead checkpoint.Starts) true)

        let optima =
            lazy (LocalOptima.make (Models.believing calls models.Value.Value) calls checkpoint.Starts false checkpoint.Step)

        let thorough = lazy (LocalOptima.make models.Value.Value calls (LocalOptima.starts optima.Value) true -checkpoint.Step)

        { Plan = plan
          Calls = calls
          Checkpoint = checkpoint
          Models = models
          Optima = optima
          Thorough = thorough
          Candidate = lazy (place models.Value.Value calls false (Descent.whole plan.Problem) optima.Value.Incumbent)
          Placed = lazy (place models.Value.Value calls true (Descent.whole plan.Problem) thorough.Value.Incumbent) }

    let fits (run: RunState) : Fit[] =
        run.Models.Value |> Option.fold (fun _ models -> models.Latents |> Array.map _.Fit) [||]

    /// A value that its neighbours contradict, or a crash, that is to be tried again.
    let doubtful (run: RunState) : Call option =
        Screening.repeat run.Plan run.Calls (fits run)

    /// The models leave a suspect value out, so there is no verdict until its repeat has come.
    let isInDoubt (run: RunState) : bool =
        (doubtful run).IsSome
        || run.Calls |> Array.exists (fun call -> call.Purpose = Purpose.Repeat && Call.isPending call)

    /// The best design beside the one that was last verified, for when no calls are left to follow the incumbent further.
    let fallback (run: RunState) (models: Models) (isFinal: bool) : Candidate option =
        run.Calls
        |> Array.tryFindBack (fun call -> call.Purpose = Purpose.Audit || call.Purpose = Purpose.Tail)
        |> Option.map (fun call ->
            let within (share: float) =
                let box = Descent.about (share * Descent.Near) call.Design |> Descent.keepingLevels models.Problem call.Design
                place models run.Calls isFinal box (Descent.run models (Settings.caution models.Settings) box call.Design)

            // A visit is measured in the inputs' logarithms, where a step near a lower bound is longer than in the box.
            let wide = within 0.75
            let isVisited = wide.Limits |> Array.forall (_.Open >> Array.forall (fun (coverage, _) -> coverage.IsVisited))
            if isVisited || not isFinal then wide else within 0.2)
