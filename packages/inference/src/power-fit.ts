/** A streaming least-squares fit of `size = c * progress ** power`, on logarithms. */
export class PowerFit {
  #count = 0;
  #meanX = 0;
  #meanY = 0;
  #squaresX = 0;
  #squaresY = 0;
  #products = 0;

  observe(progress: number, size: number): void {
    if (!(progress > 0 && size > 0)) return;
    const [x, y] = [Math.log(progress), Math.log(size)];
    const gapX = x - this.#meanX;
    const gapY = y - this.#meanY;
    this.#count++;
    this.#meanX += gapX / this.#count;
    this.#meanY += gapY / this.#count;
    this.#squaresY += gapY * (y - this.#meanY);
    this.#squaresX += gapX * (x - this.#meanX);
    this.#products += gapX * (y - this.#meanY);
  }

  /** One observation cannot fit a power, so until the second it is the one that the plan implies. */
  power(implied: number): number {
    return this.#squaresX > 0 ? this.#products / this.#squaresX : implied;
  }

  /** The variance of the fitted power. A line goes through any two points, so it takes three. */
  variance(): number {
    if (this.#count < 3) return NaN;
    const residuals = Math.max(0, this.#squaresY - this.#products ** 2 / this.#squaresX);
    return residuals / (this.#count - 2) / this.#squaresX;
  }
}
