namespace RobustBO.Auto

open System
open RobustBO.Numerics

/// The scale on which an output is modelled.
type WarpKind =
    | Linear = 0
    /// side·log(side·(y − pole)), for values on one side of the pole. With the pole at 0, a power law becomes a plane.
    | Logarithm = 1
    /// asinh((y − pole)/width), which tames both tails.
    | Arcsinh = 2
    /// ±|y − pole|^(1/width), for an output that leaves a plateau as a power does.
    | Root = 3

/// For a logarithm, Width has the sign of the side and the size of the values, so that their unit does not matter.
type Warp = { Kind: WarpKind; Pole: float; Width: float }

module Warp =
    /// exp of this is far beyond any engineering value, and its square is still finite.
    [<Literal>]
    let LargestExponent = 300.0

    let linear: Warp = { Kind = WarpKind.Linear; Pole = 0.0; Width = 1.0 }

    let private logarithm (values: float[]) (side: float) (pole: float) : Warp =
        { Kind = WarpKind.Logarithm
          Pole = pole
          Width = side * (values |> Array.map abs |> Array.max) }

    let private power (exponent: float) (value: float) : float =
        Math.CopySign(abs value ** exponent, value)

    /// NaN beyond a logarithm's pole.
    let apply (warp: Warp) (value: float) : float =
        match warp.Kind with
        | WarpKind.Linear -> value
        | WarpKind.Logarithm -> Math.CopySign(1.0, warp.Width) * log ((value - warp.Pole) / warp.Width)
        | WarpKind.Root -> power (1.0 / warp.Width) (value - warp.Pole)
        | _ -> Math.Asinh((value - warp.Pole) / warp.Width)

    let invert (warp: Warp) (value: float) : float =
        match warp.Kind with
        | WarpKind.Linear -> value
        | WarpKind.Logarithm -> warp.Pole + warp.Width * exp (min LargestExponent (Math.CopySign(1.0, warp.Width) * value))
        | WarpKind.Root -> warp.Pole + power warp.Width value
        | _ -> warp.Pole + warp.Width * sinh (Math.Clamp(value, -LargestExponent, LargestExponent))

    /// log ∂(warped)/∂value, which makes likelihoods comparable between warps.
    let logSlope (warp: Warp) (value: float) : float =
        match warp.Kind with
        | WarpKind.Linear -> 0.0
        | WarpKind.Logarithm -> -log(abs (value - warp.Pole))
        | WarpKind.Root -> (1.0 / warp.Width - 1.0) * log (abs (value - warp.Pole)) - log warp.Width
        | _ -> -log(Double.Hypot(warp.Width, value - warp.Pole))

    let admits (values: float[]) (warp: Warp) : bool =
        values |> Array.forall (apply warp >> Double.IsFinite)

    /// The slope at a value grows without bound as a pole nears it, and the likelihood with it. This takes that back: the
    /// logarithm of the pole's gap over the values' range, for each value that is about as near.
    let private closeness (values: float[]) (warp: Warp) : float =
        let gaps = values |> Array.map (fun value -> abs (value - warp.Pole))
        let least = Array.min gaps

        max 0.0 (log (Array.max gaps / least))
        * float (gaps |> Array.filter (fun gap -> gap < 2.0 * least) |> Array.length |> min 4)

    /// Schwarz's penalty for a pole or a width that was taken from the values.
    let penalty (values: float[]) (warp: Warp) : float =
        match warp.Kind with
        | WarpKind.Arcsinh -> 1.0 + log (float values.Length)
        | _ when warp.Pole = 0.0 || warp.Kind = WarpKind.Root -> 0.0
        | _ -> 1.0 + log (float values.Length) + closeness values warp

    /// The pole on that side of the values that makes them most nearly a plane over the sites (Box and Cox 1964), as a limit
    /// does when a ratio has had it subtracted.
    let private bestPole (sites: Matrix) (values: float[]) (side: float) : (Warp * float) option =
        let n, edge = values.Length, (if side > 0.0 then Array.min values else Array.max values)
        let range = Array.max values - Array.min values

        let normal =
            Matrix.init sites.Rows sites.Rows (fun i j -> Lanes.dot (sites.Row i) (sites.Row j) + (if i = j then 1e-10 else 0.0))

        let at (logGap: float) =
            logarithm values side (edge - side * range * exp logGap)

        let score (logGap: float) =
            let warp = at logGap
            let residuals = Array.map (apply warp) values
            let logSlopes = -side * Array.sum residuals

            let slopes =
                Triangular.solveSymmetric normal (Array.init sites.Rows (fun i -> Lanes.dot (Span residuals) (sites.Row i)))

            Lanes.addRows (Span(Array.map (~-) slopes)) sites (Span residuals)
            let sd = sqrt (Lanes.inner residuals residuals) + 1e-9
            let total = logSlopes - float n * log sd - closeness values warp
            if Double.IsFinite total then total else -infinity

        let rec refine (step: float) (best: float) =
            if step < 1e-5 then
                best
            else
                refine (step / 2.0) (List.maxBy score [ best; best - step; best + step ])

        if n >= sites.Rows + 4 && range > 0.0 && Triangular.tryCholesky 1 normal then
            let logGap = [ -30.0 .. 2.0 ] |> List.maxBy score |> refine 0.5
            if logGap < 2.0 then Some(at logGap, score logGap) else None
        else
            None

    /// The warps worth trying on exact values at these sites, beside any plateau.
    let candidates (sites: Matrix) (values: float[]) (plateau: float option) : Warp list =
        let middle (values: float[]) = (Array.sort values)[values.Length / 2]
        let median = middle values
        let spread = values |> Array.map (fun value -> abs (value - median)) |> middle

        [ linear
          logarithm values 1.0 0.0
          logarithm values -1.0 0.0
          for level in Option.toList plateau do
              for degree in [ 2.0; 3.0 ] do
                  { Kind = WarpKind.Root; Pole = level; Width = degree }
          yield!
              [ 1.0; -1.0 ]
              |> List.choose (bestPole sites values)
              |> List.sortByDescending snd
              |> List.truncate 1
              |> List.map fst
          if values |> Array.exists (fun value -> abs (value - median) > 8.0 * spread) then
              { Kind = WarpKind.Arcsinh; Pole = median; Width = 2.0 * spread } ]
