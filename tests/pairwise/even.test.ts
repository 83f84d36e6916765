// Half of the scenes. Each file gets a process, so two keep two cores busy.
import { compareIntegrators, FEATURE_SETS } from './compare.ts';

compareIntegrators(FEATURE_SETS.filter((_, index) => index % 2 === 0));
