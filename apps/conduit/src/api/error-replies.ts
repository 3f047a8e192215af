import { DataIntegrityViolationError, DuplicateKeyError, OptimisticLockingFailureError } from '@vernal/jdbc';
import { BindError } from '@vernal/validation';
import {
  ExceptionHandler,
  ResponseEntity,
  ResponseStatus,
  ResponseStatusError,
  RestControllerAdvice,
} from '@vernal/web';

export interface ErrorBody {
  errors: { body: string[] };
}

export function errorBody(...messages: string[]): ErrorBody {
  return { errors: { body: messages } };
}

/** The contract has an error format of its own, and says 422 where Vernal would say 400. */
@RestControllerAdvice()
export class ErrorReplies {
  @ExceptionHandler()
  @ResponseStatus(422)
  invalid({ result }: BindError): ErrorBody {
    return errorBody(
      ...result.getAllErrors().map((error) => `${error.field ?? error.objectName} ${error.defaultMessage}`),
    );
  }

  @ExceptionHandler()
  refused({ status, message }: ResponseStatusError): ResponseEntity<ErrorBody> {
    return ResponseEntity.status(status === 400 ? 422 : status).body(errorBody(message));
  }

  /** Two requests claimed one name at the same moment, and the database chose. */
  @ExceptionHandler(DuplicateKeyError)
  @ResponseStatus(422)
  taken(): ErrorBody {
    return errorBody('email or username is already taken');
  }

  @ExceptionHandler(OptimisticLockingFailureError, DataIntegrityViolationError)
  @ResponseStatus(409)
  overtaken(): ErrorBody {
    return errorBody('another request changed or deleted this at the same time');
  }
}
