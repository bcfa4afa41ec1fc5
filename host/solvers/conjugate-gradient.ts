/** The steps of a solve of A x = b. Their scalars and the convergence test stay with the backend. */
export interface SolverKernels {
  /** r = b - A x, and the residual to stop at. */
  formResidual(): void;
  /** A device cannot say when it has converged, so there this counts out a budget, and spare iterations do nothing. */
  mayIterate(iteration: number): boolean;
  /** z = P^-1 r */
  precondition(): void;
  /** w = A z, and from r.z and w.z the step lengths alpha and beta. */
  applyOperator(): void;
  /** p = z + beta p, s = w + beta s, x += alpha p, r -= alpha s, and the convergence test. */
  update(iteration: number): void;
}

/** Preconditioned CG in the form of Chronopoulos and Gear, which gathers both of an iteration's inner products at once. */
export function conjugateGradient(kernels: SolverKernels): void {
  kernels.formResidual();
  for (let iteration = 0; kernels.mayIterate(iteration); iteration++) {
    kernels.precondition();
    kernels.applyOperator();
    kernels.update(iteration);
  }
}
