import Joi from 'joi';
import { LIMITS } from '../../domain/limits.ts';
import { fromJoi, InvalidValue, refined, type Shape } from './shape.ts';

const isPlainKey = (key: string): boolean =>
  /^\w+$/.test(key) && key.length <= LIMITS.fieldKeyLength && key !== '__proto__';

/**
 * Describes an object whose keys users define. Which keys are known is for the service to say. They are checked before
 * Joi copies the object, because it would drop `__proto__` without a word.
 */
export function record<T>(item: Shape<T>, maxKeys: number): Shape<Record<string, T>> {
  const values = Joi.object().pattern(/^/, item.joi.optional());
  const faultOf = (given: unknown): string | null => {
    if (typeof given !== 'object' || given === null || Array.isArray(given))
      return 'must hold values by their keys';
    const keys = Object.keys(given);
    if (keys.length > maxKeys) return `must have at most ${maxKeys} keys`;
    return keys.every(isPlainKey)
      ? null
      : `must have keys of at most ${LIMITS.fieldKeyLength} letters, digits or _, which begin with a letter`;
  };
  const refusal = refined(fromJoi<unknown>(Joi.any()), (given) => new InvalidValue(faultOf(given) ?? ''));
  const isSound = Joi.any().custom((given: unknown, helpers) =>
    faultOf(given) ? helpers.error('any.invalid') : given,
  );
  return {
    joi: Joi.alternatives().conditional(isSound, { then: values, otherwise: refusal.joi }).required(),
    json: (components) => ({
      type: 'object',
      additionalProperties: item.json(components),
      maxProperties: maxKeys,
    }),
  };
}
